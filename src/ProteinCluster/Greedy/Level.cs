using Bwtbin.Index.Grouping;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster.Greedy;

/// <summary>
/// One level of a cascade: the representatives of the level before, each of which brings its members along.
/// </summary>
internal sealed class Level
{
    // Thresholds are typed in decimals, and 9 of 10 must reach 0.9.
    private const double Tolerance = 1e-9;

    private readonly Membership[] before;
    private readonly Members followers;
    private readonly ClusterOptions options;

    public Level(Database database, Membership[] before, ClusterOptions options, double minIdentity)
    {
        Database = database;
        this.before = before;
        this.options = options;
        MinIdentity = minIdentity;
        Sequences =
        [
            .. Enumerable.Range(0, before.Length).Where(sequence => before[sequence].Representative == sequence),
        ];
        followers = Members.Of(before.Length, before.Length, sequence =>
            before[sequence].Representative == sequence ? -1 : before[sequence].Representative
        );
    }

    /// <summary>The first level, at which every sequence stands alone.</summary>
    public Level(Database database, ClusterOptions options)
        : this(
            database,
            [.. Enumerable.Range(0, database.Count).Select(Membership.Own)],
            options,
            options.MinIdentities[0]
        )
    { }

    public Database Database { get; }

    public double MinIdentity { get; }

    /// <summary>The sequences to cluster, in the database's order.</summary>
    public int[] Sequences { get; }

    public bool TakesFragments => options.TakesFragments;

    public bool IsIdentical(int matches, long columns) => columns > 0 && matches + Tolerance >= MinIdentity * columns;

    /// <summary>Whether a sequence lies letter for letter on another, at a diagonal.</summary>
    public static bool IsFragment(ReadOnlySpan<byte> strand, ReadOnlySpan<byte> other, int diagonal) =>
        !strand.IsEmpty && diagonal >= 0 && diagonal < other.Length && other[diagonal..].StartsWith(strand);

    public bool Covers(int memberSpan, int member, int representativeSpan, int representative)
    {
        var (own, other) = (Database.LengthOf(member), Database.LengthOf(representative));
        return options.CoverageMode switch
        {
            CoverageMode.Member => Reaches(memberSpan, own),
            CoverageMode.Representative => Reaches(representativeSpan, other),
            CoverageMode.MemberLength => own <= other && Reaches(own, other),
            CoverageMode.RepresentativeLength => other <= own && Reaches(other, own),
            CoverageMode.ShorterLength => Reaches(Math.Min(own, other), Math.Max(own, other)),
            _ => Reaches(memberSpan, own) && Reaches(representativeSpan, other),
        };
    }

    /// <summary>
    /// Whether the members that a sequence brings along would meet the thresholds under its new representative too.
    /// </summary>
    public bool CanBringFollowers(int sequence, Membership membership, IVerifier verifier)
    {
        foreach (var follower in followers[sequence])
        {
            if (Follow(follower, membership, verifier) is null)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The membership of any sequence, given those of this level's.</summary>
    public Membership Resolve(int sequence, Membership[] placed, IVerifier verifier)
    {
        var leader = before[sequence].Representative;
        return leader == sequence ? placed[sequence]
            : placed[leader].Representative == leader ? before[sequence]
            : Follow(sequence, placed[leader], verifier)!.Value;
    }

    private bool Reaches(int part, int whole) => part + Tolerance >= options.Coverage * whole;

    private Membership? Follow(int follower, Membership leader, IVerifier verifier) =>
        verifier.Test(follower, leader.Representative, before[follower].Diagonal.Then(leader.Diagonal));
}
