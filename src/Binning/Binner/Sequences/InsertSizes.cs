using System.Runtime.InteropServices;
using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Sequences;

/// <summary>The lengths of the molecules whose two ends were read as a pair. All are 0 if there are no pairs.</summary>
/// <param name="Shortest">Hardly any is shorter.</param>
/// <param name="Median">Half are shorter.</param>
/// <param name="Longest">Hardly any is longer.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct InsertSizes(int Shortest, int Median, int Longest)
{
    private const int Deciles = 10;

    /// <summary>The sizes that a sample shows, which must be sorted.</summary>
    public static InsertSizes Of(List<int> sorted)
    {
        var median = sorted[sorted.Count / 2];
        var (below, above) = (
            median - sorted[sorted.Count / Deciles],
            sorted[^(1 + (sorted.Count / Deciles))] - median
        );
        return new InsertSizes(
            Math.Max(0, median - (int)(Tuning.Layout.DecilesPerRange * below) - Tuning.Layout.LeewayOfInsert),
            median,
            median + (int)(Tuning.Layout.DecilesPerRange * above) + Tuning.Layout.LeewayOfInsert
        );
    }

    /// <summary>A wide range around a guess.</summary>
    public static InsertSizes About(int median) => new(0, median, 2 * median);

    public bool Allows(int insert) => insert >= Shortest && insert <= Longest;
}
