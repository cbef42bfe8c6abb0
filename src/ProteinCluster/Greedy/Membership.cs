namespace Bwtbin.ProteinCluster.Greedy;

/// <summary>A sequence's representative, which may be itself, and how they align.</summary>
internal readonly record struct Membership(int Representative, float Identity, Diagonal Diagonal)
{
    public static Membership Own(int sequence) => new(sequence, 1, default);

    /// <summary>The representative's membership under the member.</summary>
    public Membership Inverse(int member) => new(member, Identity, Diagonal.Inverse());
}
