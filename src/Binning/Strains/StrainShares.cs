using System.Numerics;

namespace Bwtbin.Binning.Strains;

/// <summary>
/// How the molecules of a species' core genome fall to its strains and to the samples. A set of strains is a number
/// with a bit for each.
/// </summary>
internal sealed class StrainShares
{
    /// <summary>The work doubles with each further strain.</summary>
    public const int MaxStrains = 5;

    private readonly double[][] bySet;

    /// <param name="amounts">By strain and sample, in any unit.</param>
    public StrainShares(double[][] amounts)
    {
        Count = amounts.Length;
        var total = amounts.Sum(strain => strain.Sum());
        bySet = new double[1 << Count][];
        bySet[0] = new double[amounts[0].Length];
        for (var set = 1; set < bySet.Length; set++)
        {
            var (rest, first) = (bySet[set & (set - 1)], amounts[BitOperations.TrailingZeroCount(set)]);
            bySet[set] = [.. rest.Zip(first, (others, own) => others + (own / total))];
        }

        Totals = Array.ConvertAll(bySet, samples => samples.Sum());
    }

    public int Count { get; }

    public int Samples => bySet[0].Length;

    /// <summary>The set of all strains.</summary>
    public int All => bySet.Length - 1;

    /// <summary>By set, its share in all samples together.</summary>
    public double[] Totals { get; }

    /// <summary>By sample, the share of a set.</summary>
    public double[] this[int set] => bySet[set];

    /// <summary>The most by which two strains are shared otherwise among the samples, from 0 to 1.</summary>
    public double Apart =>
        (
            from one in Enumerable.Range(0, Count).Select(strain => 1 << strain)
            from other in Enumerable.Range(0, Count).Select(strain => 1 << strain)
            select Distance(bySet[one], bySet[other])
        ).Max();

    /// <summary>
    /// The share of one's reads that must move to other samples for it to be shared as another's are.
    /// </summary>
    public static double Distance(double[] one, double[] other)
    {
        var (own, others) = (one.Sum(), other.Sum());
        return one.Zip(other, (x, y) => Math.Abs((x / own) - (y / others))).Sum() / 2;
    }

    public static bool Has(int set, int strain) => ((set >> strain) & 1) != 0;

    /// <summary>Fills in, for each set, the sum of its strains' values.</summary>
    public static void SumBySet(ReadOnlySpan<double> values, Span<double> sums)
    {
        sums[0] = 0;
        for (var set = 1; set < sums.Length; set++)
        {
            sums[set] = sums[set & (set - 1)] + values[BitOperations.TrailingZeroCount(set)];
        }
    }
}
