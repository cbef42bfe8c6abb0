using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Bwtbin.ProteinCluster.Alignment;

/// <summary>
/// Thirty-two 16-bit scores, with AVX-512. Shuffles within each quarter of a vector are the quickest.
/// </summary>
internal readonly struct Lanes512(Vector512<short> scores) : ILanes<Lanes512, short>
{
    private const byte IntsPerQuarter = 4;
    private const short LastLane = 31;

    private readonly Vector512<short> scores = scores;

    public static int Count => Vector512<short>.Count;

    public static Lanes512 Ramp(int step) => new(Vector512<short>.Indices * (short)step);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Of(int score) => new(Vector512.Create((short)score));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 operator +(Lanes512 one, Lanes512 other) => new(one.scores + other.scores);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 operator -(Lanes512 one, Lanes512 other) => new(one.scores - other.scores);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Max(Lanes512 one, Lanes512 other) => new(Vector512.Max(one.scores, other.scores));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 ShiftIn(Lanes512 previous, Lanes512 lanes) =>
        new(
            Avx512BW.PermuteVar32x16x2(
                previous.scores,
                Vector512<short>.Indices + Vector512.Create(LastLane),
                lanes.scores
            )
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 ShiftOut(Lanes512 lanes, Lanes512 next) =>
        new(Avx512BW.PermuteVar32x16x2(lanes.scores, Vector512<short>.Indices + Vector512<short>.One, next.scores));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 RunningMax(Lanes512 lanes)
    {
        var maxima = lanes.scores;
        maxima = Vector512.Max(maxima, InQuarters(maxima, ScanShuffles.FirstOfTwo));
        maxima = Vector512.Max(maxima, InQuarters(maxima, ScanShuffles.SecondOfFour));
        maxima = Vector512.Max(maxima, InQuarters(maxima, ScanShuffles.FourthOfEight));

        // Whole quarters move quickly too: each takes the last score of those one, two and three before it.
        var lowest = Vector512.Create(short.MinValue).AsInt32();
        var last = InQuarters(maxima, ScanShuffles.Last).AsInt32();
        var before = Vector512.Max(
            Avx512F.AlignRight32(last, lowest, 3 * IntsPerQuarter).AsInt16(),
            Avx512F.AlignRight32(last, lowest, 2 * IntsPerQuarter).AsInt16()
        );
        return new(
            Vector512.Max(Vector512.Max(maxima, Avx512F.AlignRight32(last, lowest, IntsPerQuarter).AsInt16()), before)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 BroadcastLast(Lanes512 lanes) =>
        new(Avx512BW.PermuteVar32x16(lanes.scores, Vector512.Create(LastLane)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<short> InQuarters(Vector512<short> scores, Vector128<byte> places) =>
        Avx512BW.Shuffle(scores.AsByte(), Vector512.Create(places)).AsInt16();
}
