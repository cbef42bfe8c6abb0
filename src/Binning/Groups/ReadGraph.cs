using Bwtbin.Binning.Artefacts;
using Bwtbin.Binning.Sweeps;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Groups;

/// <summary>
/// What the binner learns from traversing the index: small, nearly pure groups of reads, and the links between them.
/// No option changes it.
/// </summary>
internal sealed record ReadGraph(ReadScale Scale, ReadSurvey Survey, Partition Groups, GroupLink[] Links)
{
    /// <summary>
    /// Builds the graph by two traversals and two inversions, and gives the reads that it recovered on the way.
    /// </summary>
    public static (ReadGraph Graph, CleanReads Reads) Build(ReadIndex index, Ownership owner, RunContext run)
    {
        var scale = ReadScale.Of(index.Catalog, Overlaps.ShortestTelling(index));
        var (survey, reads) = ReadSurvey.Take(index, scale.K, owner, run);

        using var scratch = new Ownership();
        var evidence = new ReadEvidence(
            index.Catalog,
            survey.Depths.Depths,
            reads.MaskedReads(index.Catalog),
            FindOverlaps(index, reads, scale, scratch, run),
            scale
        );
        run.Report("growing groups", 0, 0);
        var pairs = MateCheck.Judge(evidence, run);
        var groups = GroupGrower.Grow(evidence, pairs, run);
        var links = GroupLink.Between(groups, evidence, pairs, run);
        return (new ReadGraph(scale, survey, groups, links), reads);
    }

    /// <summary>The stretch of each group, group 1 first.</summary>
    public static Stretch[] StretchesOf(Partition groups, ReadCatalog catalog, float[] depths)
    {
        var sums = new (double Span, double Bases)[groups.Count + 1];
        for (var read = 0; read < depths.Length; read++)
        {
            var own = Stretch.OfRead(catalog.Lengths[read], depths[read]);
            ref var sum = ref sums[groups.Labels[read]];
            sum = (sum.Span + own.Span, sum.Bases + own.Bases);
        }

        return [.. sums.Skip(1).Select(sum => new Stretch((float)sum.Span, (float)sum.Bases))];
    }

    /// <summary>The reads of a graph that was loaded, by one inversion.</summary>
    public CleanReads RecoverReads(ReadIndex index, Ownership owner, RunContext run) =>
        new(owner.Add(ReadRecovery.AllPieces(index, run)), Survey.Adapters, Scale.K, owner, run);

    private static Overlaps FindOverlaps(
        ReadIndex index,
        CleanReads reads,
        ReadScale scale,
        Ownership owner,
        RunContext run
    )
    {
        var pieces = reads.Pieces;
        var pieceReads = index.Catalog.PieceReads;
        using var scratch = new Ownership();
        var matches = Seams.Find(index, scale.K, ReadIfClean, scale.IsLong ? scratch : owner, run);
        return scale.IsLong ? matches.Summed(owner, run) : matches;

        int ReadIfClean(int text, int length)
        {
            var piece = StringNumber.PieceOf(text);
            var isClean =
                !reads.HasMask(piece)
                || reads.IsClean(
                    pieces.Starts[piece]
                        + (StringNumber.IsForward(text) ? pieces.Lengths[piece] - length : length - scale.K),
                    scale.K
                );
            return isClean ? pieceReads[piece] : -1;
        }
    }
}
