namespace Bwtbin.ProteinCluster.Alignment;

/// <summary>
/// Aligns only what lies between and beyond some anchors, with free gaps at the ends.
/// It is far from quadratic for sequences that are alike.
/// </summary>
internal static class AnchoredAlignment
{
    // Beyond the outer anchors, the longer overhang is cut to this much more than the shorter.
    private const int OverhangSlack = 64;

    public static PairAlignment Through(this Aligner aligner, ReadOnlySpan<Anchor> anchors, ReadOnlySpan<byte> target)
    {
        var length = aligner.Query.Length;
        if (anchors.IsEmpty)
        {
            return Piece(aligner, 0, length, target, FreeEnds.Start | FreeEnds.End);
        }

        var first = anchors[0];
        var last = anchors[^1];
        var queryFrom = Math.Max(0, first.Query - first.Target - OverhangSlack);
        var targetFrom = Math.Max(0, first.Target - first.Query - OverhangSlack);
        var head = Piece(aligner, queryFrom, first.Query - queryFrom, target[targetFrom..first.Target], FreeEnds.Start);
        var queryLeft = length - last.QueryEnd;
        var targetLeft = target.Length - last.TargetEnd;
        var tail = Piece(
            aligner,
            last.QueryEnd,
            Math.Min(queryLeft, targetLeft + OverhangSlack),
            target.Slice(last.TargetEnd, Math.Min(targetLeft, queryLeft + OverhangSlack)),
            FreeEnds.End
        );
        var score = head.Score + tail.Score;
        var columns = head.Columns + tail.Columns;
        for (var i = 0; i < anchors.Length; i++)
        {
            var anchor = anchors[i];
            var between =
                i == 0
                    ? default
                    : Piece(
                        aligner,
                        anchors[i - 1].QueryEnd,
                        anchor.Query - anchors[i - 1].QueryEnd,
                        target[anchors[i - 1].TargetEnd..anchor.Target],
                        FreeEnds.None
                    );
            score += between.Score;
            columns += between.Columns + Columns.OfMatches(anchor.Length);
            foreach (var residue in target[anchor.Target..anchor.TargetEnd])
            {
                score += aligner.Scoring[residue, residue];
            }
        }

        return new PairAlignment(
            score,
            columns,
            queryFrom + head.QueryStart,
            last.QueryEnd + tail.QueryEnd,
            targetFrom + head.TargetStart,
            last.TargetEnd + tail.TargetEnd,
            Band.Around(first.Diagonal, 0)
        );
    }

    /// <summary>Stretches too long to align have no k-mer in common, and count as mismatches.</summary>
    private static PairAlignment Piece(
        Aligner aligner,
        int start,
        int length,
        ReadOnlySpan<byte> target,
        FreeEnds ends
    ) =>
        (long)length * target.Length <= Aligner.MostCells
            ? aligner.Between(start, length, target, ends)
            : new PairAlignment(0, Columns.OfMismatches(length, target.Length), 0, length, 0, target.Length, default);
}
