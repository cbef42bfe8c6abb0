namespace Bwtbin.Index.Construction;

/// <summary>The counts that decide the memory for building the BWT of some pieces.</summary>
internal readonly record struct BatchSize(long Pieces, long Bases, int LongestLong)
{
    // While columns go in: the pieces and the buckets, and four cursors for each piece beside
    // its start, length and place.
    private const double ColumnBytesPerBase = 0.75;
    private const int ColumnBytesPerPiece = 82;

    // While separators go in: the tree, the buckets that it has yet to replace, and half of the cursors.
    private const double TreeBytesPerBase = 1.1;
    private const int TreeBytesPerPiece = 38;

    /// <summary>At worst.</summary>
    public long BuildingBytes =>
        Math.Max(
            (long)
                Math.Max(
                    (ColumnBytesPerBase * Bases) + (ColumnBytesPerPiece * Pieces),
                    (TreeBytesPerBase * Bases) + (TreeBytesPerPiece * Pieces)
                ),
            LongestLong == 0 ? 0 : LongStringBuilder.MinBytes(Pieces, Bases, LongestLong)
        );

    public BatchSize With(int length, bool isLong) =>
        new(Pieces + 1, Bases + length, isLong ? Math.Max(LongestLong, length) : LongestLong);
}
