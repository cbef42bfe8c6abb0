namespace Bwtbin.Index.Sequences;

/// <summary>Piece p of the reads is in the BWT as string 2p, and its reverse complement as string 2p + 1.</summary>
internal static class StringNumber
{
    public static int PieceOf(int text) => text >> 1;

    /// <summary>0 for the piece as it was read, and 1 for its reverse complement.</summary>
    public static int StrandOf(int text) => text & 1;

    public static bool IsForward(int text) => StrandOf(text) == 0;
}
