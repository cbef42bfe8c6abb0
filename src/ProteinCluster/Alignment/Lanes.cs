using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Bwtbin.ProteinCluster.Alignment;

/// <summary>
/// Moves between the lanes of a vector of 16-bit or 32-bit scores.
/// Each is one shuffle, which the runtime emulates where it must.
/// </summary>
internal static class Lanes
{
    /// <summary>
    /// Each lane takes the value of the one before; the first takes the last of <paramref name="previous"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<T> ShiftIn<T>(Vector128<T> previous, Vector128<T> lanes) =>
        Unsafe.SizeOf<T>() == sizeof(short)
            ? (
                Vector128.Shuffle(lanes.AsInt16(), Vector128.Create(-1, 0, 1, 2, 3, 4, 5, 6))
                | Vector128.Shuffle(previous.AsInt16(), Vector128.Create(7, -1, -1, -1, -1, -1, -1, -1))
            ).As<short, T>()
            : (
                Vector128.Shuffle(lanes.AsInt32(), Vector128.Create(-1, 0, 1, 2))
                | Vector128.Shuffle(previous.AsInt32(), Vector128.Create(3, -1, -1, -1))
            ).As<int, T>();

    /// <summary>Each lane takes the largest value among itself and those before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<T> RunningMax<T>(Vector128<T> lanes)
    {
        if (Unsafe.SizeOf<T>() == sizeof(short))
        {
            var shorts = lanes.AsInt16();
            shorts = Vector128.Max(shorts, Vector128.Shuffle(shorts, Vector128.Create(0, 0, 1, 2, 3, 4, 5, 6)));
            shorts = Vector128.Max(shorts, Vector128.Shuffle(shorts, Vector128.Create(0, 1, 0, 1, 2, 3, 4, 5)));
            return Vector128
                .Max(shorts, Vector128.Shuffle(shorts, Vector128.Create(0, 1, 2, 3, 0, 1, 2, 3)))
                .As<short, T>();
        }

        var ints = lanes.AsInt32();
        ints = Vector128.Max(ints, Vector128.Shuffle(ints, Vector128.Create(0, 0, 1, 2)));
        return Vector128.Max(ints, Vector128.Shuffle(ints, Vector128.Create(0, 1, 0, 1))).As<int, T>();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<T> BroadcastLast<T>(Vector128<T> lanes) =>
        Unsafe.SizeOf<T>() == sizeof(short)
            ? Vector128.Shuffle(lanes.AsInt16(), Vector128.Create((short)7)).As<short, T>()
            : Vector128.Shuffle(lanes.AsInt32(), Vector128.Create(3)).As<int, T>();
}
