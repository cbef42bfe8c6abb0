using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using MathNet.Numerics;

namespace Bwtbin.ProteinCluster.Clusterize;

/// <summary>
/// Phase 1 of Clusterize: sets of sequences that are connected by sharing more rare k-mers than chance explains.
/// </summary>
internal static class Partitions
{
    private const double MinProbability = 0.9;

    // Where there is no background to fit, the paper's rule of thumb: 20 of 50.
    private const double SureFraction = 0.4;

    /// <summary>The members of each partition, listed under its first sequence.</summary>
    public static Members Of(RareKmers rare, RunContext run)
    {
        using var scratch = new DisposalScope();
        var sets = new ConcurrentDisjointSets(rare.Count, scratch);
        var tallies = Enumerable.Range(0, run.Threads).Select(_ => new SharedCounts(rare.Count)).ToArray();
        run.For(rare.Count, (worker, sequence) =>
        {
            var shared = tallies[worker];
            rare.Tally(sequence, rare.Count, shared);
            var histogram = shared.Histogram();
            histogram[shared[sequence]]--;
            var minShared = Math.Min(MinSignificant(histogram), (int)Math.Ceiling(SureFraction * rare.PerSequence));
            foreach (var other in shared.Sequences)
            {
                if (shared[other] >= minShared)
                {
                    sets.Union(sequence, other);
                }
            }
        });
        return Members.Of(rare.Count, rare.Count, sets.Find);
    }

    /// <summary>
    /// Fits a line to the logs of the histogram's first fall, which is the background. Going down from the highest
    /// count, it returns the last at which all sequences so far are still likely to be homologous.
    /// </summary>
    internal static int MinSignificant(int[] histogram)
    {
        var peak = 1;
        while (peak + 1 < histogram.Length && histogram[peak + 1] > histogram[peak])
        {
            peak++;
        }

        var fall = Enumerable
            .Range(peak, histogram.Length - peak)
            .TakeWhile(count => histogram[count] > 0 && (count == peak || histogram[count] < histogram[count - 1]))
            .ToArray();
        if (fall.Length < 2)
        {
            return int.MaxValue;
        }

        var (intercept, slope) = Fit.Line(
            [.. fall.Select(count => (double)count)],
            [.. fall.Select(count => Math.Log(histogram[count]))]
        );
        var minShared = Array.FindLastIndex(histogram, sequences => sequences > 0) + 1;
        var probability = 1.0;
        for (; minShared > 1; minShared--)
        {
            var expected = Math.Exp(intercept + (slope * (minShared - 1)));
            probability *= expected < 1 ? Math.Pow(1 - expected, histogram[minShared - 1]) : 0;
            if (probability < MinProbability)
            {
                break;
            }
        }

        return minShared;
    }
}
