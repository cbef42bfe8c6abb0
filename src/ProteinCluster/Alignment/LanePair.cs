using System.Runtime.CompilerServices;

namespace Bwtbin.ProteinCluster.Alignment;

/// <summary>Two vectors that act as one of twice the width.</summary>
internal readonly struct LanePair<THalf, T>(THalf low, THalf high) : ILanes<LanePair<THalf, T>, T>
    where THalf : struct, ILanes<THalf, T>
{
    private readonly THalf low = low;
    private readonly THalf high = high;

    public static int Count => 2 * THalf.Count;

    public static LanePair<THalf, T> Ramp(int step) =>
        new(THalf.Ramp(step), THalf.Ramp(step) + THalf.Of(step * THalf.Count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LanePair<THalf, T> Of(int score) => new(THalf.Of(score), THalf.Of(score));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LanePair<THalf, T> operator +(LanePair<THalf, T> one, LanePair<THalf, T> other) =>
        new(one.low + other.low, one.high + other.high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LanePair<THalf, T> operator -(LanePair<THalf, T> one, LanePair<THalf, T> other) =>
        new(one.low - other.low, one.high - other.high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LanePair<THalf, T> Max(LanePair<THalf, T> one, LanePair<THalf, T> other) =>
        new(THalf.Max(one.low, other.low), THalf.Max(one.high, other.high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LanePair<THalf, T> ShiftIn(LanePair<THalf, T> previous, LanePair<THalf, T> lanes) =>
        new(THalf.ShiftIn(previous.high, lanes.low), THalf.ShiftIn(lanes.low, lanes.high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LanePair<THalf, T> ShiftOut(LanePair<THalf, T> lanes, LanePair<THalf, T> next) =>
        new(THalf.ShiftOut(lanes.low, lanes.high), THalf.ShiftOut(lanes.high, next.low));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LanePair<THalf, T> RunningMax(LanePair<THalf, T> lanes)
    {
        var first = THalf.RunningMax(lanes.low);
        return new(first, THalf.Max(THalf.RunningMax(lanes.high), THalf.BroadcastLast(first)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LanePair<THalf, T> BroadcastLast(LanePair<THalf, T> lanes) =>
        new(THalf.BroadcastLast(lanes.high), THalf.BroadcastLast(lanes.high));
}
