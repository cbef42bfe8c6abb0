using System.Numerics;
using System.Runtime.InteropServices;
using Bwtbin.Binning.Artefacts;
using Bwtbin.Binning.Kmers;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Traversal;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Binning.Matches;

/// <summary>
/// Finds the matches between reads that are neighbours in the BWT, and so are each other's longest matches.
/// Where two neighbouring rows have the same base before them, the same match turns up again one base to the left.
/// So only the other rows, the irreducible LCP positions, are anchors: a few for each read and for each error.
/// </summary>
internal sealed class MatchFinder(ReadIndex index, KmerCounts counts, int k, RunContext run)
{
    private const int WordsPerTask = 1 << 12;
    private const int Lookahead = 12;

    private readonly BitVector sharesKmer = counts.Intervals.Links;

    /// <summary>
    /// Adds every match to a sort, and recovers the reads on the way. It takes one inversion for each batch of anchors
    /// that fits in memory.
    /// </summary>
    public ReadSurvey Find(ExternalSort<ReadMatch> matches, Ownership owner)
    {
        var pieces = owner.Add(ReadRecovery.Blank(index));
        ReadSurvey? survey = null;
        for (long first = 0, end; survey is null || first < counts.Intervals.Words; first = end)
        {
            using var scratch = new Ownership();
            (var rows, end) = MarkAnchors(first, scratch);
            var suffixes = new RowValues<Suffix>(rows, scratch);
            var recoversReads = survey is null;
            index.Invert(Strands.Both, Record, run);
            survey ??= ReadSurvey.Of(index, counts, k, pieces, owner, run);

            var aligner = new ReadAligner(survey.Reads, k);
            run.ForRanges(end - first, WordsPerTask, (from, to) =>
            {
                run.Report("aligning reads", first + from, counts.Intervals.Words);
                matches.AddRange(CollectionsMarshal.AsSpan(Align(first + from, first + to, suffixes, aligner)));
            });

            void Record(WalkStep step)
            {
                suffixes.Record(step, k, static (text, length) => new Suffix(text, length));
                if (recoversReads)
                {
                    ReadRecovery.Record(step, pieces);
                }
            }
        }

        return survey;
    }

    /// <summary>The rows of a word that share a k-mer with the row above, but not the base before it.</summary>
    private ulong AnchorsIn(long word)
    {
        var symbols = index.Tree.WordAt(word);
        var before = word > 0 ? index.Tree.WordAt(word - 1) : default;
        var straddling = SymbolWord.Join(before, symbols, Word.OffsetMask);
        return sharesKmer.Words[word] & ((symbols.RunStarts & ~1UL) | ((straddling.RunStarts >> 1) & 1));
    }

    /// <summary>Marks both rows of each anchor, from a word on, for as many words as fit a room.</summary>
    private (BitVector Rows, long EndWord) MarkAnchors(long firstWord, Ownership owner)
    {
        var rows = BitVector.Allocate(index.Summary.Rows, owner);
        var maxAnchors = Math.Max(1, run.Memory.Room / (2 * Marshal.SizeOf<Suffix>()));
        var word = firstWord;
        for (long found = 0; word < counts.Intervals.Words && found < maxAnchors; word++)
        {
            var anchors = AnchorsIn(word);
            rows.Words[word] = anchors | (anchors >> 1);
            rows.Words[Math.Max(0, word - 1)] |= anchors << Word.OffsetMask;
            found += Word.Ones(anchors);
        }

        return (rows, word);
    }

    private List<ReadMatch> Align(long firstWord, long endWord, RowValues<Suffix> suffixes, ReadAligner aligner)
    {
        var anchors = new List<(Suffix Above, Suffix Below)>();
        for (var word = firstWord; word < endWord; word++)
        {
            for (var left = AnchorsIn(word); left != 0; left &= left - 1)
            {
                var both = suffixes[(word << Word.Shift) + BitOperations.TrailingZeroCount(left) - 1, 2];
                anchors.Add((both[0], both[1]));
            }
        }

        var found = new List<ReadMatch>(anchors.Count);
        for (var i = 0; i < anchors.Count; i++)
        {
            var far = anchors[Math.Min(anchors.Count - 1, i + (2 * Lookahead))];
            var near = anchors[Math.Min(anchors.Count - 1, i + Lookahead)];
            aligner.PrefetchPlace(far.Above);
            aligner.PrefetchPlace(far.Below);
            aligner.PrefetchBases(near.Above);
            aligner.PrefetchBases(near.Below);
            if (aligner.Align(anchors[i].Above, anchors[i].Below) is { } match)
            {
                found.Add(match);
            }
        }

        return found;
    }
}
