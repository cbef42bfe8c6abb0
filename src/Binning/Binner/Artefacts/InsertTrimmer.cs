using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Artefacts;

/// <summary>Finds where a read leaves its insert, if the mask of adapters and simple repeats has missed that.</summary>
internal static class InsertTrimmer
{
    private const int G = 2;

    /// <summary>A read's length without a tail of Gs.</summary>
    /// <param name="reads">The reads.</param>
    /// <param name="piece">The read's last piece.</param>
    /// <param name="length">The read's length without its masked end.</param>
    public static int WithoutPolyG(CleanReads reads, int piece, int length)
    {
        var (score, best, start) = (0, 0, 0);
        for (
            var offset = reads.Pieces.Lengths[piece] - 1;
            offset >= 0 && score > best - Tuning.Reads.MinPolyGScore;
            offset--
        )
        {
            score += reads.Pieces.CodeAt(reads.Pieces.Starts[piece] + offset) == G ? 1 : -Tuning.Reads.CostOfOtherBase;
            (best, start) = score > best ? (score, offset) : (best, start);
        }

        return best >= Tuning.Reads.MinPolyGScore
            ? Math.Min(length, reads.Catalog.PieceOffsets[piece] + start)
            : length;
    }

    /// <summary>
    /// A read's length up to where its mate starts. What follows is adapter, however little of it there is.
    /// </summary>
    /// <param name="mate">How the mate lies along the read.</param>
    /// <param name="length">The read's length.</param>
    public static int UpToMate(Pose mate, int length) =>
        mate.IsReverse && mate.Origin >= Tuning.Reads.MinInsert ? Math.Min(length, mate.Origin) : length;
}
