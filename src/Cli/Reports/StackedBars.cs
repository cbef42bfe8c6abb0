using System.Text;

namespace Bwtbin.Cli.Reports;

/// <summary>One layer of some stacked bars: its name, its style, and its fraction of each bar.</summary>
internal sealed record BarLayer(string Name, string Fill, double Opacity, double[] Fractions);

/// <summary>Bars that each sum to 100%, with a legend, as inline SVG.</summary>
internal static class StackedBars
{
    /// <summary>Each colour comes twice, the second time pale.</summary>
    public const int MaxLayers = 14;

    private const double Pale = 0.45;
    private const int Left = 48;
    private const int Top = 10;
    private const int PlotHeight = 280;
    private const int LegendWidth = 290;
    private const int LineHeight = 17;
    private const int Swatch = 11;
    private const int Gap = 8;
    private const int Ticks = 4;

    // Bars are as wide as lets them all fit, within these bounds. Narrow ones get upright names, and not each its own.
    private const double WidestBar = 70;
    private const double MaxPlotWidth = 1000;
    private const double MinLabelPitch = 10;
    private const double LetterWidth = 7;
    private const int LongestName = 33;

    /// <summary>
    /// A layer for each of the commonest of so many things, one for the others, and one for what is of none.
    /// </summary>
    public static List<BarLayer> Layers(
        List<(string Name, double[] Shares)> commonest,
        int count,
        string things,
        (string Name, double[] Shares) ofNone
    )
    {
        double[] others = [.. ofNone.Shares.Select((share, i) => 1 - share - commonest.Sum(own => own.Shares[i]))];
        return
        [
            .. commonest.Select(
                (own, i) => new BarLayer(own.Name, Palette.ColourOf(i), 2 * i < MaxLayers ? 1 : Pale, own.Shares)
            ),
            .. Enumerable.Repeat(
                new BarLayer($"{count - commonest.Count:N0} other {things}", "#8c7b5a", 0.55, others),
                count > commonest.Count ? 1 : 0
            ),
            new BarLayer(ofNone.Name, "#e4e4e4", 1, ofNone.Shares),
        ];
    }

    public static string Figure(string title, string caption, List<string> bars, List<BarLayer> layers)
    {
        var pitch = Math.Min(WidestBar, MaxPlotWidth / bars.Count);
        var right = Left + (pitch * bars.Count);
        var nameLength = LetterWidth * Math.Min(LongestName, bars.Max(name => name.Length));
        var isUpright = nameLength > pitch;
        var svg = new StringBuilder();
        for (var tick = 0; tick <= Ticks; tick++)
        {
            var y = YOf((double)tick / Ticks);
            svg.Append($"<path class=\"grid\" d=\"M{Left} {y:F1}H{right:F1}\"/>")
                .Append($"<text class=\"end\" x=\"{Left - Gap}\" y=\"{y:F1}\">{100 * tick / Ticks}%</text>");
        }

        var heights = new double[bars.Count];
        foreach (var (number, layer) in layers.Index())
        {
            var y = Top + PlotHeight - ((number + 1) * LineHeight);
            svg.Append($"<path fill=\"{layer.Fill}\" fill-opacity=\"{layer.Opacity}\" class=\"bar\" d=\"")
                .Append($"M{right + Gap:F1} {y}h{Swatch}v{Swatch}h-{Swatch}z");
            foreach (var (bar, fraction) in layer.Fractions.Index().Where(bar => bar.Item > 0))
            {
                var (bottom, top) = (YOf(heights[bar]), YOf(heights[bar] += fraction));
                svg.Append($"M{Left + (pitch * (bar + 0.1)):F1} {bottom:F1}V{top:F1}h{0.8 * pitch:F1}V{bottom:F1}z");
            }

            svg.Append($"\"><title>{Page.Escape(layer.Name)}</title></path>")
                .Append(
                    $"<text class=\"start\" x=\"{right + Swatch + (2 * Gap):F1}\" "
                        + $"y=\"{y + (Swatch / 2) + 1}\">{Short(layer.Name)}</text>"
                );
        }

        foreach (
            var (bar, name) in bars.Index().Where(bar => bar.Index % (int)Math.Ceiling(MinLabelPitch / pitch) == 0)
        )
        {
            var place =
                $"translate({Left + (pitch * (bar + 0.5)):F1} {Top + PlotHeight + (isUpright ? Gap : LineHeight)})";
            var style = !isUpright ? "" : pitch < LineHeight ? "end small" : "end";
            svg.Append(
                $"<text class=\"{style}\" transform=\"{place}{(isUpright ? " rotate(-90)" : "")}\">{Short(name)}</text>"
            );
        }

        var height = Top + PlotHeight + LineHeight + (isUpright ? nameLength : LineHeight);
        return Page.Figure(title, caption, (right + LegendWidth, height), svg.ToString());
    }

    private static double YOf(double fraction) => Top + (PlotHeight * (1 - fraction));

    private static string Short(string name) =>
        Page.Escape(name.Length > LongestName ? $"{name[..(LongestName - 1)]}…" : name);
}
