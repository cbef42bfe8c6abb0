using System.Runtime.InteropServices;

namespace Bwtbin.Binning.Consensus;

/// <summary>The lengths of the molecules whose two ends were read as a pair. All are 0 if there are no pairs.</summary>
/// <param name="Shortest">Hardly any is shorter.</param>
/// <param name="Median">Half are shorter.</param>
/// <param name="Longest">Hardly any is longer.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct InsertSizes(int Shortest, int Median, int Longest)
{
    // The range reaches this many times as far from the median as the outer deciles do. They are little moved by the
    // few pairs that repeats misplace.
    private const double DecilesPerRange = 2.5;
    private const int Deciles = 10;

    // A read may start a few bases off its place.
    private const int Leeway = 10;

    /// <summary>The sizes that a sample shows, which must be sorted.</summary>
    public static InsertSizes Of(List<int> sorted)
    {
        var median = sorted[sorted.Count / 2];
        var (below, above) = (
            median - sorted[sorted.Count / Deciles],
            sorted[^(1 + (sorted.Count / Deciles))] - median
        );
        return new InsertSizes(
            Math.Max(0, median - (int)(DecilesPerRange * below) - Leeway),
            median,
            median + (int)(DecilesPerRange * above) + Leeway
        );
    }

    /// <summary>A wide range around a guess.</summary>
    public static InsertSizes About(int median) => new(0, median, 2 * median);

    public bool Allows(int insert) => insert >= Shortest && insert <= Longest;
}
