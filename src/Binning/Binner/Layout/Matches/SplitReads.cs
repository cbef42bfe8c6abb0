using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;

namespace Bwtbin.Binning.Layout;

/// <summary>
/// Finds the short reads that pass from one molecule into another, as one in eight may after amplification. Other
/// reads match such a read up to one place from either side, go on differently, and none runs across. The layout would
/// follow it wherever it is the longest overlap. Any number of threads may note matches at once.
/// </summary>
internal sealed class SplitReads(ReadCatalog catalog, int[] lengths, DisposalScope scope)
{
    // For each end of each read, how far the matches that start there reach: twice that, and one more if the
    // furthest stops inside both reads.
    private readonly Region<int> reaches = scope.Allocate<int>(2L * catalog.Count);

    public void Note(ReadOnlySpan<ReadMatch> matches)
    {
        foreach (var match in matches)
        {
            reaches.Prefetch(2L * match.First);
            reaches.Prefetch(2L * match.Second);
        }

        foreach (var match in matches)
        {
            // A mate or a PCR copy has the same junction.
            if (
                catalog.MateOf(match.First) != match.Second
                && (match.IsOpposite || match.FirstStart != match.SecondStart)
            )
            {
                Note(match.First, match.FirstStart, match);
                Note(match.Second, match.SecondStart, match);
            }
        }
    }

    /// <summary>Cuts each such read back to its junction, once all matches are noted. Returns which they are.</summary>
    public bool[] Cut(RunContext run)
    {
        var isSplit = new bool[catalog.Count];
        run.ForEach(
            catalog.Count,
            read =>
            {
                var (first, last) = (reaches[2L * read], reaches[(2L * read) + 1]);
                var (end, start) = (
                    (first >> 1) - Tuning.Reads.BonusOfStop,
                    lengths[read] - (last >> 1) + Tuning.Reads.BonusOfStop
                );
                isSplit[read] = (first & last & 1) != 0 && Math.Abs(end - start) <= Tuning.Reads.MaxSharedAtJunction;
                lengths[read] = isSplit[read] ? Math.Min(end, start) : lengths[read];
            }
        );
        return isSplit;
    }

    private void Note(int read, int start, ReadMatch match)
    {
        var (after, overhang) = (lengths[read] - start - match.Length, ReadKind.Short.Overhang);
        Raise(2L * read, start <= overhang ? start + match.Length : 0, stops: !match.IsOverlap && after > overhang);
        Raise((2L * read) + 1, after <= overhang ? after + match.Length : 0, !match.IsOverlap && start > overhang);
    }

    private void Raise(long end, int reach, bool stops)
    {
        var value = stops ? (2 * (reach + Tuning.Reads.BonusOfStop)) + 1 : 2 * reach;
        for (int seen; reach > 0 && (seen = reaches[end]) < value;)
        {
            Interlocked.CompareExchange(ref reaches[end], value, seen);
        }
    }
}
