using Bwtbin.Binning.Kmers;
using Bwtbin.Binning.Overlaps;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;

namespace Bwtbin.Binning.Matches;

/// <summary>
/// Chooses k: the shortest that chance allows, since each base more loses matches to errors. It is odd, so that no
/// k-mer is its own reverse complement.
/// </summary>
internal static class AnchorLength
{
    // Two genomes rarely share 23 bases by chance, and most 23-mers of a short read hold no error.
    private const int MaxK = 23;
    private const int MinK = 13;

    // Long reads in which fewer k-mers than this repeat are noisy. They take a shorter k, and bear its chance matches,
    // since a true overlap has many matches on one diagonal.
    private const double MinRepeatedFraction = 0.2;
    private const int MaxShortening = 4;

    // In so few bases the chance matches cost little, so the shortest k is taken even if only some reads need it.
    private const long FewBases = 20_000_000;

    public static (int K, KmerCounts Counts) Choose(ReadIndex index, DisposalScope scope, RunContext run)
    {
        var longest = Math.Clamp((OverlapList.MinInformativeLength(index) + 1) | 1, MinK, MaxK);
        var areLong = ReadKind.AreLong(index.Catalog.Lengths);
        var shortest = areLong ? Math.Max(MinK, longest - MaxShortening) : longest;
        for (var k = areLong && index.Summary.Bases < FewBases ? MinK : longest; ; k -= 2)
        {
            using var attempt = new DisposalScope();
            var counts = KmerCounts.Of(index, k, attempt, run);
            if (k <= shortest || RepeatedRows(counts) >= MinRepeatedFraction * index.Summary.Rows)
            {
                scope.Add(attempt.Transfer());
                return (k, counts);
            }
        }
    }

    private static long RepeatedRows(KmerCounts counts)
    {
        long rows = 0;
        for (long word = 0; word < counts.Intervals.Words; word++)
        {
            rows += Word.Ones(counts.Intervals.Links.Words[word]);
        }

        return rows;
    }
}
