using System.Runtime.InteropServices;
using Bwtbin.Index.Grouping;
using Bwtbin.ProteinCluster.Greedy;

namespace Bwtbin.ProteinCluster.Linclust;

/// <summary>What came of aligning a member with a centre, kept for the greedy step: 20 bytes.</summary>
/// <param name="Key">The two sequences and the strand, as in their match.</param>
/// <param name="GuessedOffset">The match's offset. Another may give another alignment.</param>
/// <param name="Offset">The alignment's.</param>
/// <param name="Identity">The alignment's, or negative if the pair fails.</param>
[StructLayout(LayoutKind.Sequential, Pack = sizeof(int))]
internal readonly record struct AlignmentResult(ulong Key, int GuessedOffset, int Offset, float Identity) : IKeyed
{
    public static AlignmentResult Of(KmerMatch match, Membership? found) =>
        new(match.Key, match.Offset, found?.Diagonal.Offset ?? 0, found?.Identity ?? -1);

    public bool IsOn(KmerMatch match) => Key == match.Key && GuessedOffset == match.Offset;

    public Membership? MembershipOf(KmerMatch match) =>
        Identity < 0 ? null : new Membership(match.Centre, Identity, match.Diagonal with { Offset = Offset });
}
