namespace Bwtbin.Binning.Clustering;

/// <summary>Estimates that a minority of wild values cannot move.</summary>
internal static class Scatter
{
    /// <summary>No library is more even than this along a genome.</summary>
    public const double MinDeviation = 0.03;

    /// <summary>The median of a squared standard normal variable.</summary>
    public const double MedianOfSquare = 0.455;

    /// <summary>The weighted median, or 0 of nothing.</summary>
    public static double Median(IEnumerable<(double Value, double Weight)> values)
    {
        var all = values.ToArray();
        var (sorted, weights) = (Array.ConvertAll(all, one => one.Value), Array.ConvertAll(all, one => one.Weight));
        Array.Sort(sorted, weights);
        var (left, place) = (weights.Sum() / 2, 0);
        while (place + 1 < sorted.Length && (left -= weights[place]) > 0)
        {
            place++;
        }

        return sorted.ElementAtOrDefault(place);
    }

    /// <summary>
    /// The variance of some differences in abundance that their sampling variance leaves unexplained.
    /// </summary>
    public static double BeyondSampling(
        IEnumerable<(double Difference, double SamplingVariance, double Weight)> differences
    ) =>
        Math.Max(
            MinDeviation * MinDeviation,
            Median(
                differences.Select(item =>
                    ((item.Difference * item.Difference / MedianOfSquare) - item.SamplingVariance, item.Weight)
                )
            )
        );
}
