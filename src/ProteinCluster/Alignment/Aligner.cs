namespace Bwtbin.ProteinCluster.Alignment;

/// <summary>
/// Aligns one query to many targets, in 16-bit lanes where the scores must fit them and in 32-bit lanes otherwise.
/// </summary>
internal sealed class Aligner(Scoring scoring)
{
    /// <summary>The cells that one alignment may fill, which bounds a thread's memory.</summary>
    public const long MostCells = 1 << 23;

    private const int Headroom = 2;

    private readonly LaneAligner<short> narrow = new(scoring);
    private readonly LaneAligner<int> wide = new(scoring);

    public Scoring Scoring => scoring;

    public byte[] Query { get; set; } = [];

    /// <summary>The best local alignment within a band.</summary>
    public PairAlignment Local(ReadOnlySpan<byte> target, Band band) =>
        (long)Math.Min(Query.Length, target.Length) * scoring.Largest < short.MaxValue
            ? narrow.Align(Query, 0, Query.Length, target, band, FreeEnds.Local)
            : wide.Align(Query, 0, Query.Length, target, band, FreeEnds.Local);

    /// <summary>
    /// The best alignment of a stretch of the query with all of a target. Positions count from the stretch's start.
    /// </summary>
    public PairAlignment Between(int start, int length, ReadOnlySpan<byte> target, FreeEnds ends) =>
        ((long)length + target.Length) * scoring.Largest < short.MaxValue / Headroom
            ? narrow.Align(Query, start, length, target, Band.Whole(length, target.Length), ends)
            : wide.Align(Query, start, length, target, Band.Whole(length, target.Length), ends);
}
