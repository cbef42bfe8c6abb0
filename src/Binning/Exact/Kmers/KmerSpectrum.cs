using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;

namespace Bwtbin.Binning.Kmers;

/// <summary>One bar of a spectrum.</summary>
/// <param name="Count">A count that some k-mer has.</param>
/// <param name="Kmers">The k-mers that have it; a k-mer and its reverse complement are one.</param>
public readonly record struct SpectrumBar(long Count, long Kmers);

/// <summary>The histogram of k-mer counts, with no cap on the count.</summary>
public static class KmerSpectrum
{
    private const int DenseCounts = 1 << 12;
    private const int WordsPerTask = 1 << 16;

    /// <summary>The bars of the counts that occur, ascending.</summary>
    public static IReadOnlyList<SpectrumBar> Of(ReadIndex index, int k, RunContext run)
    {
        run = index.StartStage(QueryNeeds.Spectrum(index.Summary), run);
        using var scratch = new DisposalScope();
        return Of(KmerCounts.Of(index, k, scratch, run), index.Catalog.KmerPositions(k), run);
    }

    internal static List<SpectrumBar> Of(KmerCounts counts, long positions, RunContext run)
    {
        var dense = new long[DenseCounts];
        var sparse = new Dictionary<long, long>();
        run.ForRanges(counts.Intervals.Words, WordsPerTask, (first, end) =>
        {
            var own = new int[DenseCounts];
            var large = new List<long>();
            counts.Intervals.ForEach(first, end, (_, size) =>
            {
                if (size < DenseCounts)
                {
                    own[size]++;
                }
                else
                {
                    large.Add(size);
                }
            });
            lock (sparse)
            {
                large.ForEach(size => sparse[size] = sparse.GetValueOrDefault(size) + 1);
                for (var size = 0; size < DenseCounts; size++)
                {
                    dense[size] += own[size];
                }
            }
        });

        var repeated = dense
            .Select((intervals, count) => new SpectrumBar(count, intervals / 2))
            .Concat(sparse.OrderBy(bar => bar.Key).Select(bar => new SpectrumBar(bar.Key, bar.Value / 2)))
            .ToList();
        repeated[1] = new SpectrumBar(1, positions - repeated.Sum(bar => bar.Count * bar.Kmers));
        return repeated.FindAll(bar => bar.Kmers > 0);
    }
}
