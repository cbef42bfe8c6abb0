using Bwtbin.Binning.Artefacts;

namespace Bwtbin.Binning.Consensus;

/// <summary>Finds where a read leaves its insert, if the mask of adapters and simple repeats has missed that.</summary>
internal static class InsertTrimmer
{
    // A two-colour instrument reads G once the signal is lost, with an error here and there. A genome's base is G by
    // chance so often that a tail must score this much, at 1 for each G.
    private const int MinPolyGScore = 10;
    private const int CostOfOtherBase = 4;
    private const int G = 2;

    /// <summary>A read's length without a tail of Gs.</summary>
    /// <param name="reads">The reads.</param>
    /// <param name="piece">The read's last piece.</param>
    /// <param name="length">The read's length without its masked end.</param>
    public static int WithoutPolyG(CleanReads reads, int piece, int length)
    {
        var (score, best, start) = (0, 0, 0);
        for (var offset = reads.Pieces.Lengths[piece] - 1; offset >= 0 && score > best - MinPolyGScore; offset--)
        {
            score += reads.Pieces.CodeAt(reads.Pieces.Starts[piece] + offset) == G ? 1 : -CostOfOtherBase;
            (best, start) = score > best ? (score, offset) : (best, start);
        }

        return best >= MinPolyGScore ? Math.Min(length, reads.Catalog.PieceOffsets[piece] + start) : length;
    }

    /// <summary>
    /// A read's length up to where its mate starts. What follows is adapter, however little of it there is.
    /// </summary>
    /// <param name="mate">How the mate lies along the read.</param>
    /// <param name="length">The read's length.</param>
    public static int UpToMate(Pose mate, int length) =>
        mate is { IsReverse: true, Origin: >= Seed.Length } ? Math.Min(length, mate.Origin) : length;
}
