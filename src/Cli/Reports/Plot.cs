using System.Text;

namespace Bwtbin.Cli.Reports;

/// <summary>A plot as inline SVG, which scales with the page.</summary>
internal sealed class Plot(Axis across, Axis up)
{
    private const int Width = 440;
    private const int Height = 330;
    private const int Left = 58;
    private const int Right = Width - 12;
    private const int Top = 10;
    private const int Bottom = Height - 46;
    private const int TickGap = 6;
    private const int LineHeight = 17;
    private const int LongestDash = 8;
    private const int LabelRise = 11;

    // A label has one or two digits.
    private const int LabelWidth = 18;
    private const int LabelHeight = 14;
    private static readonly (int Across, int Down)[] Steps =
    [
        (0, 0),
        (1, 0),
        (-1, 0),
        (0, -1),
        (1, 1),
        (-1, 1),
        (0, 2),
    ];

    private readonly List<(double X, double Y)> labels = [];
    private readonly StringBuilder marks = new();

    public void Mark(int bin, double x, double y) => marks.Append(Palette.Mark(bin, X(x), Y(y)));

    /// <summary>Shades the area between two corners.</summary>
    public void Shade((double X, double Y) low, (double X, double Y) high) =>
        Add($"<path class=\"area\" d=\"M{X(low.X):F1} {Y(low.Y):F1}H{X(high.X):F1}V{Y(high.Y):F1}H{X(low.X):F1}z\"/>");

    /// <summary>A label above a point, or else as near as it finds room. It is left out if there is none.</summary>
    public void Label(string text, double x, double y)
    {
        var free =
            from step in Steps
            let box = (X: X(x) + (step.Across * LabelWidth), Y: Y(y) - LabelRise + (step.Down * LabelHeight))
            where box is { X: > Left and < Right, Y: > Top / 2 and < Bottom }
            where
                labels.TrueForAll(other =>
                    Math.Abs(other.X - box.X) >= LabelWidth || Math.Abs(other.Y - box.Y) >= LabelHeight
                )
            select box;
        foreach (var box in free.Take(1).ToList())
        {
            labels.Add(box);
            Add($"<text class=\"tag\" x=\"{box.X:F1}\" y=\"{box.Y:F1}\">{Page.Escape(text)}</text>");
        }
    }

    /// <summary>
    /// A line, with at most ten points for each unit across.
    /// Later series are dashed, so that colour is not needed to tell them apart.
    /// </summary>
    public void Line(IEnumerable<(double X, double Y)> points, int series = 0)
    {
        var path = points
            .DistinctBy(point => Math.Round(X(point.X), 1))
            .Select(point => $"{X(point.X):F1},{Y(point.Y):F1}")
            .ToList();
        Add(
            $"<polyline class=\"line\" stroke=\"{Palette.ColourOf(series)}\" "
                + $"stroke-dasharray=\"{(series == 0 ? "none" : $"{LongestDash / series} {LongestDash / 2}")}\" "
                + $"points=\"{string.Join(' ', path.Append(path.LastOrDefault()))}\"/>"
        );
    }

    public string Figure(string title, string caption)
    {
        var grid = across
            .Ticks()
            .Select(tick =>
                $"<path class=\"grid\" d=\"M{X(tick.Value):F1} {Top}V{Bottom}\"/><text "
                + $"x=\"{X(tick.Value):F1}\" y=\"{Bottom + LineHeight}\">{tick.Label}</text>"
            )
            .Concat(
                up.Ticks()
                    .Select(tick =>
                        $"<path class=\"grid\" d=\"M{Left} {Y(tick.Value):F1}H{Right}\"/><text "
                        + $"class=\"end\" x=\"{Left - TickGap}\" y=\"{Y(tick.Value):F1}\">{tick.Label}</text>"
                    )
            );
        var drawing = $"""
            {string.Concat(grid)}
            <rect class="frame" x="{Left}" y="{Top}" width="{Right - Left}" height="{Bottom - Top}"/>
            <text x="{(Left + Right) / 2}" y="{Bottom + (2 * LineHeight)}">{across.Title}</text>
            <text transform="translate({LineHeight - TickGap} {(Top + Bottom) / 2}) rotate(-90)">{up.Title}</text>
            {marks}
            """;
        return Page.Figure(title, caption, (Width, Height), drawing);
    }

    private void Add(string element) => marks.Append(element);

    private double X(double value) => Left + (across.PlaceOf(value) * (Right - Left));

    private double Y(double value) => Bottom - (up.PlaceOf(value) * (Bottom - Top));
}
