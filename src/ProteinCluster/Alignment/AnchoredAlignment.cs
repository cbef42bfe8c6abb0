namespace Bwtbin.ProteinCluster.Alignment;

/// <summary>
/// Aligns only what lies between and beyond some anchors. It is far from quadratic for sequences that are alike.
/// </summary>
internal static class AnchoredAlignment
{
    // Beyond the outer anchors, the longer overhang is cut to this much more than the shorter.
    private const int OverhangSlack = 64;

    // A local alignment does not run on for this long without another anchor.
    private const int MaxExtension = 1000;

    /// <summary>The alignment through all the anchors, with free gaps at the ends.</summary>
    public static PairAlignment Through(this Aligner aligner, ReadOnlySpan<Anchor> anchors, ReadOnlySpan<byte> target)
    {
        const FreeEnds Overlap = FreeEnds.Start | FreeEnds.End;
        if (anchors.IsEmpty)
        {
            return Piece(aligner, 0, aligner.Query.Length, target, Overlap);
        }

        var path = Of(anchors[0], aligner, target);
        for (var i = 1; i < anchors.Length; i++)
        {
            path = Join(path, Of(anchors[i], aligner, target), aligner, target);
        }

        return Extend(path, aligner, target, Overlap, int.MaxValue);
    }

    /// <summary>The local alignment through the run of anchors that scores best.</summary>
    public static PairAlignment LocalThrough(
        this Aligner aligner,
        ReadOnlySpan<Anchor> anchors,
        ReadOnlySpan<byte> target
    )
    {
        var (best, path) = (default(PairAlignment), default(PairAlignment));
        foreach (var anchor in anchors)
        {
            var alone = Of(anchor, aligner, target);
            var shift = anchor.Diagonal - (path.TargetEnd - path.QueryEnd);
            var joined = path.Score > aligner.Scoring.Gap(Math.Abs(shift)) ? Join(path, alone, aligner, target) : alone;
            path = joined.Score > alone.Score ? joined : alone;
            best = path.Score > best.Score ? path : best;
        }

        return best.Score > 0 ? Extend(best, aligner, target, FreeEnds.Local, MaxExtension) : best;
    }

    private static PairAlignment Of(Anchor anchor, Aligner aligner, ReadOnlySpan<byte> target) =>
        new(
            aligner.Scoring.SelfScore(target[anchor.Target..anchor.TargetEnd]),
            Columns.OfMatches(anchor.Length),
            anchor.Query,
            anchor.QueryEnd,
            anchor.Target,
            anchor.TargetEnd,
            Band.Around(anchor.Diagonal, 0)
        );

    private static PairAlignment Join(
        PairAlignment first,
        PairAlignment second,
        Aligner aligner,
        ReadOnlySpan<byte> target
    )
    {
        var between = Piece(
            aligner,
            first.QueryEnd,
            second.QueryStart - first.QueryEnd,
            target[first.TargetEnd..second.TargetStart],
            FreeEnds.None
        );
        return first with
        {
            Score = first.Score + between.Score + second.Score,
            Columns = first.Columns + between.Columns + second.Columns,
            QueryEnd = second.QueryEnd,
            TargetEnd = second.TargetEnd,
            Path = first.Path.Union(second.Path),
        };
    }

    private static PairAlignment Extend(
        PairAlignment core,
        Aligner aligner,
        ReadOnlySpan<byte> target,
        FreeEnds ends,
        int maxLength
    )
    {
        var (queryHead, targetHead) = Overhangs(core.QueryStart, core.TargetStart, maxLength);
        var (queryTail, targetTail) = Overhangs(
            aligner.Query.Length - core.QueryEnd,
            target.Length - core.TargetEnd,
            maxLength
        );
        var (queryFrom, targetFrom) = (core.QueryStart - queryHead, core.TargetStart - targetHead);
        var head = Piece(
            aligner,
            queryFrom,
            queryHead,
            target.Slice(targetFrom, targetHead),
            ends & FreeEnds.LocalStart
        );
        var tail = Piece(
            aligner,
            core.QueryEnd,
            queryTail,
            target.Slice(core.TargetEnd, targetTail),
            ends & FreeEnds.LocalEnd
        );
        return new PairAlignment(
            head.Score + core.Score + tail.Score,
            head.Columns + core.Columns + tail.Columns,
            queryFrom + head.QueryStart,
            core.QueryEnd + tail.QueryEnd,
            targetFrom + head.TargetStart,
            core.TargetEnd + tail.TargetEnd,
            core.Path
        );
    }

    private static (int Query, int Target) Overhangs(int query, int target, int maxLength)
    {
        var reach = Math.Min(maxLength, Math.Min(query, target) + OverhangSlack);
        return (Math.Min(query, reach), Math.Min(target, reach));
    }

    /// <summary>Spans too long to align have no k-mer in common, and count as mismatches.</summary>
    private static PairAlignment Piece(Aligner aligner, int start, int length, ReadOnlySpan<byte> target, FreeEnds ends)
    {
        if ((long)length * target.Length <= (ends == FreeEnds.None ? MaxExtension * MaxExtension : Aligner.MaxCells))
        {
            return aligner.Between(start, length, target, ends);
        }

        var columns = Columns.OfMismatches(length, target.Length);
        var score = -columns.Pairs - aligner.Scoring.Gap(columns.GapColumns);
        return new PairAlignment(score, columns, 0, length, 0, target.Length, default);
    }
}
