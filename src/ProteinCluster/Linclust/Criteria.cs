using Bwtbin.ProteinCluster.Alignment;
using Bwtbin.ProteinCluster.Greedy;

namespace Bwtbin.ProteinCluster.Linclust;

/// <summary>What Linclust asks of the alignment of a member with its representative, but for the E-value.</summary>
internal readonly struct Criteria(Level level, LinclustOptions options, int member, int representative)
{
    // More alignment seldom lifts the identity by more than this.
    private const double IdentityWithinReach = 0.04;

    // A shorter span than both of these is a motif or chance, and no start of an alignment.
    private const int MinPairs = 100;
    private const double MinFraction = 0.15;

    private readonly int memberLength = level.Database.LengthOf(member);
    private readonly int representativeLength = level.Database.LengthOf(representative);

    /// <summary>
    /// Whether lengths alone allow the pair. Every residue of the representative beyond the member's length costs a gap
    /// column, unless identity is over the shorter sequence.
    /// </summary>
    public bool AllowsLengths
    {
        get
        {
            var areGapsFree = level.MinIdentity == 0 || options.IdentityMode == IdentityMode.Shorter;
            var span = areGapsFree
                ? int.MaxValue
                : int.CreateSaturating(Math.Ceiling(memberLength / level.MinIdentity));
            return level.Covers(memberLength, member, span, representative);
        }
    }

    public float IdentityOf(PairAlignment alignment) =>
        (float)alignment.Columns.Matches / Math.Max(1, Denominator(alignment));

    /// <summary>
    /// A local alignment leaves out mismatches at the ends. So at an identity of 1 it must reach an end on either side.
    /// </summary>
    public bool AreMetBy(PairAlignment alignment) =>
        level.IsIdentical(alignment.Columns.Matches, Denominator(alignment))
        && IsCoveredBy(alignment)
        && alignment.Columns.All >= options.MinAlignmentLength
        && (level.MinIdentity < 1 || LooseEndOf(alignment) == 0);

    public bool IsCoveredBy(PairAlignment alignment) =>
        level.Covers(alignment.QuerySpan, member, alignment.TargetSpan, representative);

    /// <summary>Whether an alignment could be a part of one that meets the criteria.</summary>
    public bool IsPromising(PairAlignment part) =>
        part.Columns.Pairs >= Math.Min(MinPairs, MinFraction * memberLength)
        && part.Columns.Matches
            >= (level.MinIdentity - IdentityWithinReach)
                * (options.IdentityMode == IdentityMode.Alignment ? part.Columns.All : part.Columns.Pairs);

    /// <summary>The most residues that both sequences have left over, at one end of an alignment.</summary>
    public int LooseEndOf(PairAlignment alignment) =>
        Math.Max(
            Math.Min(alignment.QueryStart, alignment.TargetStart),
            Math.Min(memberLength - alignment.QueryEnd, representativeLength - alignment.TargetEnd)
        );

    private int Denominator(PairAlignment alignment) =>
        options.IdentityMode switch
        {
            IdentityMode.Shorter => Math.Min(memberLength, representativeLength),
            IdentityMode.Longer => Math.Max(memberLength, representativeLength),
            _ => alignment.Columns.All,
        };
}
