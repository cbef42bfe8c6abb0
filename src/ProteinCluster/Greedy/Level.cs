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

    /// <summary>The sequences to cluster, the longest first.</summary>
    public int[] Sequences { get; }

    public bool TakesFragments => options.TakesFragments;

    public bool IsIdentical(int matches, long columns) => columns > 0 && matches + Tolerance >= MinIdentity * columns;

    public bool Covers(int memberSpan, int member, int representativeSpan, int representative) =>
        (
            options.CoverageMode == CoverageMode.Representative
            || memberSpan + Tolerance >= options.Coverage * Database.LengthOf(member)
        )
        && (
            options.CoverageMode == CoverageMode.Member
            || representativeSpan + Tolerance >= options.Coverage * Database.LengthOf(representative)
        );

    /// <summary>
    /// A member that lies letter for letter on its representative needs no alignment, however short or dull it is.
    /// </summary>
    public Membership? AsFragment(int member, ReadOnlySpan<byte> strand, int representative, Overlay overlay) =>
        overlay.Diagonal(strand.Length) is var start and >= 0
        && !strand.IsEmpty
        && start <= Database.LengthOf(representative) - strand.Length
        && Database[representative][start..].StartsWith(strand)
        && Covers(strand.Length, member, strand.Length, representative)
            ? new Membership(representative, 1, overlay)
            : null;

    /// <summary>
    /// Whether the members that a sequence brings along would meet the thresholds under its new representative too.
    /// </summary>
    public bool CanBringFollowers(int sequence, Membership membership, IJudge judge)
    {
        foreach (var follower in followers[sequence])
        {
            if (Follow(follower, membership, judge) is null)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The membership of any sequence, given those of this level's.</summary>
    public Membership Resolve(int sequence, Membership[] placed, IJudge judge) =>
        before[sequence].Representative is var leader && leader == sequence ? placed[sequence]
        : placed[leader].Representative == leader ? before[sequence]
        : Follow(sequence, placed[leader], judge)!.Value;

    private Membership? Follow(int follower, Membership leader, IJudge judge) =>
        judge.Test(follower, leader.Representative, before[follower].Overlay.Then(leader.Overlay));
}
