namespace Bwtbin.Cli.Reports;

/// <summary>
/// A mark for each bin: seven colours that colour-blind readers tell apart (Okabe and Ito), five shapes and three
/// fills. The counts share no factor, so 105 bins in a row all differ, and neighbours differ in print without colour
/// too.
/// </summary>
internal static class Palette
{
    public const int Distinct = 7 * 5 * 3;

    private static readonly string[] Colours =
    [
        "#0072B2",
        "#E69F00",
        "#009E73",
        "#CC79A7",
        "#D55E00",
        "#56B4E9",
        "#333333",
    ];
    private static readonly string[] Shapes =
    [
        "M-3.2 0a3.2 3.2 0 1 0 6.4 0a3.2 3.2 0 1 0-6.4 0",
        "M-3-3h6v6h-6z",
        "M0-4l3.8 6.6h-7.6z",
        "M0-4l4 4-4 4-4-4z",
        "M0 4l3.8-6.6h-7.6z",
    ];
    private static readonly string[] Fills = ["0.85", "0", "0.3"];

    /// <summary>The marks of so many bins, to be put in the page once.</summary>
    public static string Definitions(int bins) =>
        "<svg width=\"0\" height=\"0\" aria-hidden=\"true\" style=\"position:absolute\"><defs>"
        + string.Concat(
            Enumerable
                .Range(0, Math.Min(bins, Distinct))
                .Select(i =>
                    $"<path id=\"m{i}\" d=\"{Shapes[i % Shapes.Length]}\" stroke=\"{ColourOf(i)}\" "
                    + $"fill=\"{ColourOf(i)}\" fill-opacity=\"{Fills[i % Fills.Length]}\"/>"
                )
        )
        + "</defs></svg>";

    public static string ColourOf(int series) => Colours[series % Colours.Length];

    public static string Mark(int bin, double x, double y) =>
        $"<use href=\"#m{(bin - 1) % Distinct}\" x=\"{x:F1}\" y=\"{y:F1}\"/>";

    /// <summary>A bin's number with its mark, for a table.</summary>
    public static PageCell NumberOf(int bin) =>
        new($"{bin}<svg class=\"swatch\" viewBox=\"-5 -5 10 10\" aria-hidden=\"true\">{Mark(bin, 0, 0)}</svg>", bin);
}
