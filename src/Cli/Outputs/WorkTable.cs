using Bwtbin.Cli.Terminal;
using Bwtbin.Index.Execution;

namespace Bwtbin.Cli.Outputs;

/// <summary>The table of <c>--work-table</c>: a row for each stage, and one for them all.</summary>
internal static class WorkTable
{
    public static void Write(TableWriter table, IReadOnlyList<StageWork> stages)
    {
        table.Row("stage", "work", "serial", "span", "estimated_seconds", "estimated_speedup");
        foreach (var stage in stages)
        {
            WriteRow(table, stage.Stage, [stage]);
        }

        WriteRow(table, "all", stages);
        table.Commit();
    }

    private static void WriteRow(TableWriter table, string name, IReadOnlyList<StageWork> stages)
    {
        var (work, estimate) = (stages.Sum(stage => stage.Work), stages.Sum(stage => stage.Estimate));
        table.Row(
            name,
            $"{work:F3}",
            $"{stages.Sum(stage => stage.Serial):F3}",
            $"{stages.Sum(stage => stage.Span):F3}",
            $"{estimate:F3}",
            $"{(estimate > 0 ? work / estimate : 1):F1}"
        );
    }
}
