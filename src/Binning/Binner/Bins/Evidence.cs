using System.Runtime.CompilerServices;

namespace Bwtbin.Binning.Bins;

/// <summary>
/// Log odds for the few bins that have any, over all the others. Its size does not grow with the number of bins.
/// </summary>
[InlineArray(Kept)]
internal struct Evidence
{
    public const int Kept = 4;

    /// <summary>More log odds than any neighbours can outweigh.</summary>
    public const float Overwhelming = 500;

    private (int Bin, float LogOdds) first;

    public static Evidence Certain(int bin)
    {
        var evidence = default(Evidence);
        evidence[0] = (bin, Overwhelming);
        return evidence;
    }

    /// <summary>The likeliest few of some log chances, over the mean chance of all the others.</summary>
    public static Evidence OfLogChances(ReadOnlySpan<double> logs)
    {
        var evidence = Of(logs);
        if (logs.Length > Kept + 1)
        {
            var next = logs[evidence[0].Bin] - evidence[0].LogOdds;
            var (ceiling, sum) = (logs[evidence[Kept - 1].Bin], 0.0);
            foreach (var log in logs)
            {
                sum += log < ceiling ? Math.Exp(log - next) : 0;
            }

            var shift = (float)Math.Log(Math.Max(1, sum) / (logs.Length - Kept));
            foreach (ref var entry in evidence)
            {
                entry.LogOdds -= shift;
            }
        }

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
