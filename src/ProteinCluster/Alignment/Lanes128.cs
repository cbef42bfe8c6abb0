using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Bwtbin.ProteinCluster.Alignment;

/// <summary>
/// Eight 16-bit or four 32-bit scores, on any processor: the runtime emulates a shuffle where it must.
/// </summary>
internal readonly struct Lanes128<T>(Vector128<T> scores) : ILanes<Lanes128<T>, T>
    where T : unmanaged, IBinaryInteger<T>
{
    private readonly Vector128<T> scores = scores;

    public static int Count => Vector128<T>.Count;

    public static Lanes128<T> Ramp(int step) => new(Vector128<T>.Indices * T.CreateTruncating(step));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128<T> Of(int score) => new(Vector128.Create(T.CreateTruncating(score)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128<T> operator +(Lanes128<T> one, Lanes128<T> other) => new(one.scores + other.scores);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128<T> operator -(Lanes128<T> one, Lanes128<T> other) => new(one.scores - other.scores);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128<T> Max(Lanes128<T> one, Lanes128<T> other) => new(Vector128.Max(one.scores, other.scores));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128<T> ShiftIn(Lanes128<T> previous, Lanes128<T> lanes) =>
        new(
            Unsafe.SizeOf<T>() == sizeof(short)
                ? (
                    Vector128.Shuffle(lanes.scores.AsInt16(), Vector128.Create(-1, 0, 1, 2, 3, 4, 5, 6))
                    | Vector128.Shuffle(previous.scores.AsInt16(), Vector128.Create(7, -1, -1, -1, -1, -1, -1, -1))
                ).As<short, T>()
                : (
                    Vector128.Shuffle(lanes.scores.AsInt32(), Vector128.Create(-1, 0, 1, 2))
                    | Vector128.Shuffle(previous.scores.AsInt32(), Vector128.Create(3, -1, -1, -1))
                ).As<int, T>()
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128<T> ShiftOut(Lanes128<T> lanes, Lanes128<T> next) =>
        new(
            Unsafe.SizeOf<T>() == sizeof(short)
                ? (
                    Vector128.Shuffle(lanes.scores.AsInt16(), Vector128.Create(1, 2, 3, 4, 5, 6, 7, -1))
                    | Vector128.Shuffle(next.scores.AsInt16(), Vector128.Create(-1, -1, -1, -1, -1, -1, -1, 0))
                ).As<short, T>()
                : (
                    Vector128.Shuffle(lanes.scores.AsInt32(), Vector128.Create(1, 2, 3, -1))
                    | Vector128.Shuffle(next.scores.AsInt32(), Vector128.Create(-1, -1, -1, 0))
                ).As<int, T>()
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128<T> RunningMax(Lanes128<T> lanes)
    {
        if (Unsafe.SizeOf<T>() == sizeof(short))
        {
            var shorts = lanes.scores.AsInt16();
            shorts = Vector128.Max(shorts, Vector128.Shuffle(shorts, Vector128.Create(0, 0, 1, 2, 3, 4, 5, 6)));
            shorts = Vector128.Max(shorts, Vector128.Shuffle(shorts, Vector128.Create(0, 1, 0, 1, 2, 3, 4, 5)));
            shorts = Vector128.Max(shorts, Vector128.Shuffle(shorts, Vector128.Create(0, 1, 2, 3, 0, 1, 2, 3)));
            return new(shorts.As<short, T>());
        }

        var ints = lanes.scores.AsInt32();
        ints = Vector128.Max(ints, Vector128.Shuffle(ints, Vector128.Create(0, 0, 1, 2)));
        return new(Vector128.Max(ints, Vector128.Shuffle(ints, Vector128.Create(0, 1, 0, 1))).As<int, T>());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128<T> BroadcastLast(Lanes128<T> lanes) =>
        new(
            Unsafe.SizeOf<T>() == sizeof(short)
                ? Vector128.Shuffle(lanes.scores.AsInt16(), Vector128.Create((short)7)).As<short, T>()
                : Vector128.Shuffle(lanes.scores.AsInt32(), Vector128.Create(3)).As<int, T>()
        );
}
