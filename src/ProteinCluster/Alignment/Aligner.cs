using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Bwtbin.ProteinCluster.Alignment;

/// <summary>
/// Banded Smith–Waterman with affine gaps (Gotoh 1982), of one query with many targets. Time and space grow with the
/// band's cells. It works in the widest 16-bit lanes that the processor has, or in 32-bit lanes if the scores may not
/// fit those.
/// </summary>
internal sealed class Aligner(Scoring scoring)
{
    /// <summary>The cells that one alignment may fill, which bounds a thread's memory.</summary>
    public const long MaxCells = 1 << 23;

    private const int Headroom = 2;

    private readonly ILaneAligner narrow =
        Vector512.IsHardwareAccelerated && Avx512BW.IsSupported ? new LaneAligner<Lanes512, Lanes512, short>(scoring)
        : Avx2.IsSupported ? new LaneAligner<Lanes256, LanePair<Lanes256, short>, short>(scoring)
        : Portable(scoring);
    private ILaneAligner? wide;
    private (byte[]? Query, long Score) ceiling;

    public Scoring Scoring => scoring;

    public byte[] Query { get; set; } = [];

    private long QueryCeiling => (ceiling = ceiling.Query == Query ? ceiling : (Query, scoring.Ceiling(Query))).Score;

    public static ILaneAligner Portable(Scoring scoring) =>
        new LaneAligner<Lanes128<short>, LanePair<LanePair<Lanes128<short>, short>, short>, short>(scoring);

    public static ILaneAligner Wide(Scoring scoring) =>
        new LaneAligner<Lanes128<int>, LanePair<LanePair<LanePair<Lanes128<int>, int>, int>, int>, int>(scoring);

    /// <summary>The best local alignment within a band, which is rounded outwards.</summary>
    public PairAlignment Local(ReadOnlySpan<byte> target, Band band) => Local(target, band, int.MinValue)!.Value;

    /// <summary>The same, or null if it scores no more than <paramref name="scoreToBeat"/>.</summary>
    public PairAlignment? Local(ReadOnlySpan<byte> target, Band band, int scoreToBeat)
    {
        var fits = QueryCeiling + scoring.Gap(ScoreMatrix<short>.Block) < short.MaxValue;
        return (fits ? narrow : wide ??= Wide(scoring)).Align(Query, .., target, band, FreeEnds.Local, scoreToBeat);
    }

    /// <inheritdoc cref="ILaneAligner.Align(Profile, ReadOnlySpan{byte}, Band, Span{byte})"/>
    public PairAlignment Local(Profile family, ReadOnlySpan<byte> target, Band band, Span<byte> byColumn = default)
    {
        var fits = family.Ceiling + scoring.Gap(ScoreMatrix<short>.Block) < short.MaxValue;
        return (fits ? narrow : wide ??= Wide(scoring)).Align(family, target, band, byColumn);
    }

    /// <summary>
    /// The band that holds every local alignment of at least some score. One that reaches a far diagonal leaves many
    /// residues unpaired, and each of those takes a known amount from what its sequence could score at most.
    /// </summary>
    public Band BandToReach(int score, ReadOnlySpan<byte> target)
    {
        var spareInQuery = (QueryCeiling - score) / scoring.MinSelfScore;
        var spareInTarget = (scoring.Ceiling(target) - score) / scoring.MinSelfScore;
        var longer = target.Length - Query.Length;
        return new Band(
            -(int)Math.Min(spareInQuery, spareInTarget - longer),
            (int)Math.Min(spareInTarget, spareInQuery + longer)
        )
            .Widened(1)
            .Intersection(Band.Whole(Query.Length, target.Length));
    }

    /// <summary>
    /// The best alignment of a span of the query with all of a target. Positions count from the span's start.
    /// </summary>
    public PairAlignment Between(int start, int length, ReadOnlySpan<byte> target, FreeEnds ends)
    {
        var fits = ((long)length + target.Length) * scoring.Largest < short.MaxValue / Headroom;
        return (fits ? narrow : wide ??= Wide(scoring))
            .Align(Query, start..(start + length), target, Band.Whole(length, target.Length), ends)!
            .Value;
    }
}
