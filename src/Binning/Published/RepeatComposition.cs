using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Kmers;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Kmers;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Traversal;

namespace Bwtbin.Binning.Published;

/// <summary>
/// The paper's composition vectors: canonical h-mers counted over distinct repeated e-mers, so that neither depth nor
/// errors weigh in. An e-mer counts half for the group of its first occurrence in the index on each strand. In exact
/// components with k ≤ e, those are the same.
/// </summary>
internal static class RepeatComposition
{
    /// <summary>The counts of each group of a partition, group 1 first.</summary>
    public static Points Of(ReadIndex index, PackedPieces pieces, Partition groups, int h, int e, RunContext run)
    {
        using var scratch = new DisposalScope();
        var firsts = MarkFirstOccurrences(index, pieces, e, scratch, run);
        var hmers = new CanonicalKmers(h);
        var members = Members.Of(pieces.Count, groups.Count, piece =>
            groups.Labels[index.Catalog.PieceReads[piece]] - 1
        );
        var vectors = new Points(groups.Count, hmers.Count);
        run.For(groups.Count, group =>
        {
            var halves = new long[hmers.Count];
            foreach (var piece in members[group])
            {
                Count(pieces, piece, firsts, e, hmers, halves);
            }

            for (var hmer = 0; hmer < halves.Length; hmer++)
            {
                vectors[group][hmer] = halves[hmer] / 2f;
            }
        });
        return vectors;
    }

    /// <summary>
    /// Two bits for each packed position: whether the e-mer there is a first occurrence, forwards and reversed.
    /// </summary>
    private static BitVector MarkFirstOccurrences(
        ReadIndex index,
        PackedPieces pieces,
        int e,
        DisposalScope scope,
        RunContext run
    )
    {
        using var scratch = new DisposalScope();
        var repeated = KmerCounts.Of(index, e, scratch, run).Intervals;
        var firsts = BitVector.Allocate(2 * pieces.Positions, scope);
        index.Invert(Strands.Both, Mark, run);
        return firsts;

        void Mark(WalkStep step)
        {
            for (long i = 0; i < step.Count && step.Length >= e; i++)
            {
                repeated.Links.Prefetch(step.RowAhead(i));
                if (repeated.StartsAt(step.Row(i)))
                {
                    var piece = step.Piece(i);
                    var strand = StringNumber.StrandOf(step.String(i));
                    var offset = strand == 0 ? pieces.Lengths[piece] - step.Length : step.Length - e;
                    firsts.Set((2 * (pieces.Starts[piece] + offset)) + strand);
                }
            }
        }
    }

    private static void Count(
        PackedPieces pieces,
        int piece,
        BitVector firsts,
        int e,
        CanonicalKmers hmers,
        long[] halves
    )
    {
        var start = pieces.Starts[piece];
        var reach = e - hmers.Length + 1;
        long covering = 0;
        for (var offset = 0; offset + hmers.Length <= pieces.Lengths[piece]; offset++)
        {
            covering += MarksAt(offset) - (offset >= reach ? MarksAt(offset - reach) : 0);
            halves[hmers.NumberOf(pieces.Window(start + offset))] += covering;
        }

        long MarksAt(int offset) => Word.Ones(firsts.Window(2 * (start + offset)) & Word.TwoBits);
    }
}
