namespace Bwtbin.ProteinCluster.Greedy;

/// <summary>A sequence's representative, which may be itself, and how they align.</summary>
internal readonly record struct Membership(int Representative, float Identity, Overlay Overlay)
{
    public static Membership Own(int sequence) => new(sequence, 1, default);
}
