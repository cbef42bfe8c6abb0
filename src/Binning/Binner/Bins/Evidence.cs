using System.Runtime.CompilerServices;

namespace Bwtbin.Binning.Bins;

/// <summary>
/// Log odds for the few bins that have any, over all the others. Its size does not grow with the number of bins.
/// </summary>
[InlineArray(Kept)]
internal struct Evidence
{
    public const int Kept = 4;

    private (int Bin, float LogOdds) first;

    /// <summary>More than any neighbours can outweigh.</summary>
    public static Evidence Certain(int bin)
    {
        const float Overwhelming = 500;
        var evidence = default(Evidence);
        evidence[0] = (bin, Overwhelming);
        return evidence;
    }

    /// <summary>The best few of some scores, over the next best.</summary>
    public static Evidence Of(ReadOnlySpan<double> scores)
    {
        var evidence = default(Evidence);
        Span<(double Score, int Bin)> best = stackalloc (double, int)[Kept + 1];
        best.Fill((double.NegativeInfinity, 0));
        for (var bin = 0; bin < scores.Length; bin++)
        {
            var entry = (Score: scores[bin], Bin: bin);
            for (var place = entry.Score > best[Kept].Score ? 0 : best.Length; place < best.Length; place++)
            {
                (best[place], entry) = entry.Score > best[place].Score ? (entry, best[place]) : (best[place], entry);
            }
        }

        var rest = Math.Min(Kept, scores.Length - 1);
        for (var place = 0; place < rest; place++)
        {
            evidence[place] = (best[place].Bin, (float)(best[place].Score - best[rest].Score));
        }

        return evidence;
    }
}
