using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Bwtbin.ProteinCluster.Alignment;

/// <summary>Sixteen 16-bit scores, with AVX2. Its quick shuffles stay within each half of a vector.</summary>
internal readonly struct Lanes256(Vector256<short> scores) : ILanes<Lanes256, short>
{
    // Of the four halves of two vectors: the first's upper and the second's lower, and so on.
    private const byte UpperThenLower = 0x21;
    private const byte LowerOfEach = 0x20;
    private const byte BothUpper = 0x11;
    private const byte AllButOneScore = 14;

    private readonly Vector256<short> scores = scores;

    public static int Count => Vector256<short>.Count;

    public static Lanes256 Ramp(int step) => new(Vector256<short>.Indices * (short)step);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 Of(int score) => new(Vector256.Create((short)score));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 operator +(Lanes256 one, Lanes256 other) => new(one.scores + other.scores);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 operator -(Lanes256 one, Lanes256 other) => new(one.scores - other.scores);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 Max(Lanes256 one, Lanes256 other) => new(Vector256.Max(one.scores, other.scores));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 ShiftIn(Lanes256 previous, Lanes256 lanes) =>
        new(
            Avx2.AlignRight(
                lanes.scores,
                Avx2.Permute2x128(previous.scores, lanes.scores, UpperThenLower),
                AllButOneScore
            )
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 ShiftOut(Lanes256 lanes, Lanes256 next) =>
        new(Avx2.AlignRight(Avx2.Permute2x128(lanes.scores, next.scores, UpperThenLower), lanes.scores, sizeof(short)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 RunningMax(Lanes256 lanes)
    {
        var maxima = lanes.scores;
        maxima = Vector256.Max(maxima, InHalves(maxima, ScanShuffles.FirstOfTwo));
        maxima = Vector256.Max(maxima, InHalves(maxima, ScanShuffles.SecondOfFour));
        maxima = Vector256.Max(maxima, InHalves(maxima, ScanShuffles.FourthOfEight));
        var last = InHalves(maxima, ScanShuffles.Last);
        return new(Vector256.Max(maxima, Avx2.Permute2x128(maxima, last, LowerOfEach)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 BroadcastLast(Lanes256 lanes) =>
        new(InHalves(Avx2.Permute2x128(lanes.scores, lanes.scores, BothUpper), ScanShuffles.Last));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<short> InHalves(Vector256<short> scores, Vector128<byte> places) =>
        Avx2.Shuffle(scores.AsByte(), Vector256.Create(places)).AsInt16();
}
