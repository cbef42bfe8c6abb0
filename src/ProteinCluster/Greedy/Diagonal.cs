namespace Bwtbin.ProteinCluster.Greedy;

/// <summary>
/// The diagonal on which one sequence lies along another: its position p is the other's p + offset, or if reversed,
/// offset − p.
/// </summary>
internal readonly record struct Diagonal(int Offset, bool IsReversed)
{
    /// <summary>How the other sequence lies on this one.</summary>
    public Diagonal Inverse() => IsReversed ? this : new(-Offset, IsReversed);

    /// <summary>The diagonal of a sequence, given a diagonal of the strand that was aligned.</summary>
    public static Diagonal Of(int diagonal, bool isReversed, int length) =>
        new(isReversed ? diagonal + length - 1 : diagonal, isReversed);

    /// <summary>This, followed by the other sequence's diagonal on a third.</summary>
    public Diagonal Then(Diagonal next) =>
        new(next.IsReversed ? next.Offset - Offset : next.Offset + Offset, IsReversed != next.IsReversed);

    /// <summary>The diagonal of the strand that is to be aligned.</summary>
    public int OnStrand(int length) => IsReversed ? Offset - length + 1 : Offset;
}
