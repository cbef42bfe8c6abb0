namespace Bwtbin.ProteinCluster.Greedy;

/// <summary>
/// How one sequence lies on another: its position p is the other's p + offset, or if reversed, offset − p.
/// </summary>
internal readonly record struct Overlay(int Offset, bool IsReversed)
{
    /// <summary>How the other sequence lies on this one.</summary>
    public Overlay Inverse() => IsReversed ? this : new(-Offset, IsReversed);

    /// <summary>The overlay of a sequence, given a diagonal of the strand that was aligned.</summary>
    public static Overlay Of(int diagonal, bool isReversed, int length) =>
        new(isReversed ? diagonal + length - 1 : diagonal, isReversed);

    /// <summary>This, followed by the other sequence's overlay on a third.</summary>
    public Overlay Then(Overlay next) =>
        new(next.IsReversed ? next.Offset - Offset : next.Offset + Offset, IsReversed != next.IsReversed);

    /// <summary>The diagonal of the strand that is to be aligned.</summary>
    public int Diagonal(int length) => IsReversed ? Offset - length + 1 : Offset;
}
