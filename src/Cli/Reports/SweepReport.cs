using Bwtbin.Binning.Sweeps;

namespace Bwtbin.Cli.Reports;

/// <summary>The page of <c>sweep --report</c>.</summary>
internal static class SweepReport
{
    public static string Of(string title, IReadOnlyList<SweepRow> rows)
    {
        var scores = rows[0].Score is null
            ? ""
            : Figure(
                "Against the truth",
                "share",
                "Solid: precision. Dashed: sensitivity.",
                isLog: false,
                row => row.Score!.Precision,
                row => row.Score!.Sensitivity
            );
        return Page.Of(
            title,
            $"""
            <p>Choose a k past the fall of the largest component, where species have come apart,
            and before most reads drop out of large components.</p>
            <div class="plots">
            {Figure(
                "Components against k",
                "components",
                "Solid: all. Dashed: those of one read.",
                isLog: true,
                row => row.Components,
                row => row.Singletons
            )}
            {Figure(
                "Sizes",
                "reads",
                "Solid: the largest component. Dashed: N50.",
                isLog: true,
                row => row.Largest,
                row => row.N50
            )}
            {Figure(
                "Reads in large components",
                "share",
                $"Those of {Sweep.LargeComponent} reads or more.",
                isLog: false,
                row => row.ShareInLarge
            )}
            {scores}</div>
            """
        );

        string Figure(string heading, string unit, string caption, bool isLog, params Func<SweepRow, double>[] series)
        {
            var plot = new Plot(
                new Axis("k", rows.Select(row => (double)row.K)),
                new Axis(unit, series.SelectMany(rows.Select), isLog)
            );
            foreach (var (number, valueOf) in series.Index())
            {
                plot.Line(rows.Select(row => ((double)row.K, valueOf(row))), number);
            }

            return plot.Figure(heading, caption);
        }
    }
}
