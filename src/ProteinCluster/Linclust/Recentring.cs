using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.ProteinCluster.Greedy;

namespace Bwtbin.ProteinCluster.Linclust;

/// <summary>
/// The longest sequence of a cluster often lies at its edge. Where coverage is asked of both sequences, any member may
/// represent it: so neighbouring clusters merge under a member that lies between them, if every one of their sequences
/// passes against that member or against another neighbour.
/// </summary>
internal sealed class Recentring
{
    // A large cluster hardly ever fits under another centre, and these bound the work for each sequence.
    // At a high identity, shared words turn most pairs away before they are aligned, which pays for larger clusters.
    private const int LargestCloseCluster = 200;
    private const int LargestLooseCluster = 12;
    private const int MostNeighbours = 16;
    private const int Rounds = 3;

    // Three clusters may leave one sequence over, and still become two.
    private const int FewestToLeaveOneOver = 3;

    private readonly int largestCluster;
    private readonly Level level;
    private readonly Membership[] placed;
    private readonly DiagonalFilter filter;
    private readonly Members members;
    private readonly Dictionary<int, KmerMatch[]> neighbours = [];

    private Recentring(Level level, Membership[] placed, DiagonalFilter filter)
    {
        largestCluster = level.MinIdentity >= LinclustPlan.HighIdentity ? LargestCloseCluster : LargestLooseCluster;
        this.level = level;
        this.placed = placed;
        this.filter = filter;
        var isPresent = new bool[placed.Length];
        Array.ForEach(level.Sequences, sequence => isPresent[sequence] = true);
        members = Members.Of(placed.Length, placed.Length, sequence =>
            isPresent[sequence] ? placed[sequence].Representative : -1
        );
    }

    /// <summary>
    /// Merges what it can of the state's clusters.
    /// After the first round, only clusters near a change are looked at again.
    /// </summary>
    public static void Apply(Level level, LinclustState state, LocalJudge[] judges, RunContext run)
    {
        HashSet<int>? changed = null;
        for (var round = 0; round < Rounds && changed is not { Count: 0 }; round++)
        {
            run.Report("merging clusters", round, Rounds);
            var step = new Recentring(level, state.Placed!, state.Filter!.Value);
            step.FindNeighbours(state.Matches.Items, run);
            changed = step.MergeAll(changed, judges, run);
        }
    }

    /// <summary>
    /// Makes the merges that remove the most clusters first, and returns the representatives
    /// that were or might have been affected.
    /// </summary>
    private HashSet<int> MergeAll(HashSet<int>? changed, LocalJudge[] judges, RunContext run)
    {
        var centres = Array.FindAll(level.Sequences, sequence =>
            placed[sequence].Representative is var own
            && own != sequence
            && neighbours.TryGetValue(own, out var near)
            && (changed is null || changed.Contains(own) || Array.Exists(near, match => changed.Contains(match.Centre)))
        );
        var merges = new Merge?[centres.Length];
        run.For(centres.Length, (worker, centre) => merges[centre] = Propose(centres[centre], judges[worker]));

        var successors = new Dictionary<int, (int Centre, Overlay Overlay)>();
        var hosting = new HashSet<int>();
        foreach (var merge in merges.OfType<Merge>().OrderByDescending(merge => merge.Clusters.Count))
        {
            var hosts = merge
                .Moves.Where(move => move.Sequence != move.Membership.Representative)
                .Select(move => move.Membership.Representative)
                .ToList();
            if (
                !merge.Clusters.Concat(hosts).Any(successors.ContainsKey)
                && !merge.Clusters.Exists(hosting.Contains)
                && !MatchesNewCentre(merge, successors, judges[0])
            )
            {
                hosting.UnionWith(hosts);
                merge.Moves.ForEach(move => placed[move.Sequence] = move.Membership);
                merge.Clusters.ForEach(cluster => successors[cluster] = (merge.Centre, placed[cluster].Overlay));
            }
        }

        return
        [
            .. merges
                .OfType<Merge>()
                .SelectMany(merge => merge.Moves)
                .Select(move => placed[move.Sequence].Representative),
        ];
    }

    /// <summary>
    /// Turns matches of sequences into matches of their representatives, and keeps each small cluster's strongest.
    /// </summary>
    private void FindNeighbours(Stored<KmerMatch> matches, RunContext run)
    {
        using var between = new ExternalSort<KmerMatch>(run.Memory.Room, run);
        foreach (var match in matches.Each())
        {
            var one = placed[match.Member];
            var other = placed[match.Centre];
            var overlay = one.Overlay.Inverse().Then(match.Overlay).Then(other.Overlay);
            Add(one.Representative, other.Representative, overlay, match.Count);
            Add(other.Representative, one.Representative, overlay.Inverse(), match.Count);
        }

        foreach (var near in KmerMatch.Combine(between).RunsBy(match => (ulong)match.Member))
        {
            neighbours[near[0].Member] = [.. near.OrderByDescending(match => match.Count).Take(MostNeighbours)];
        }

        void Add(int from, int to, Overlay overlay, int count)
        {
            if (from != to && members[from].Length > 1 && members[from].Length <= largestCluster)
            {
                between.Add(KmerMatch.Of(from, to, overlay) with { Count = count });
            }
        }
    }

    /// <summary>
    /// The merge of all clusters whose representative passes against a member.
    /// Leaving one out would leave it redundant.
    /// </summary>
    private Merge? Propose(int centre, LocalJudge judge)
    {
        var own = placed[centre];
        var clusters = neighbours[own.Representative]
            .Select(match => (Representative: match.Centre, ToCentre: own.Overlay.Then(match.Overlay).Inverse()))
            .Where(other => Passes(centre, other.Representative, other.ToCentre.Inverse(), judge))
            .DistinctBy(other => other.Representative)
            .ToList();
        if (clusters.Count == 0 || clusters.Exists(other => members[other.Representative].Length > largestCluster))
        {
            return null;
        }

        clusters.Insert(0, (own.Representative, own.Overlay.Inverse()));
        var merge = new Merge(
            centre,
            own.Overlay,
            clusters.ConvertAll(cluster => cluster.Representative),
            [(centre, Membership.Own(centre))]
        );
        var leftOver = 0;
        foreach (
            var (sequence, toCentre) in clusters
                .SelectMany(cluster =>
                    members[cluster.Representative].ToArray().Select(sequence => (sequence, cluster.ToCentre))
                )
                .Where(move => move.sequence != centre)
        )
        {
            var others = neighbours
                .GetValueOrDefault(placed[sequence].Representative, [])
                .Where(match => !merge.Clusters.Contains(match.Centre));
            var membership = Move(sequence, centre, toCentre, judge)
                ?? others
                    .Select(match => Move(sequence, match.Centre, match.Overlay, judge))
                    .FirstOrDefault(move => move is not null);
            if (membership is null && (clusters.Count < FewestToLeaveOneOver || ++leftOver > 1))
            {
                return null;
            }

            merge.Moves.Add((sequence, membership ?? Membership.Own(sequence)));
        }

        return merge;
    }

    private Membership? Move(int sequence, int representative, Overlay fromOld, LocalJudge judge) =>
        judge.Test(sequence, representative, placed[sequence].Overlay.Then(fromOld)) is { } membership
        && level.CanBringFollowers(sequence, membership, judge)
            ? membership
            : null;

    private bool Passes(int centre, int other, Overlay overlay, LocalJudge judge) =>
        judge.CanFit(centre, other)
        && judge.CanFit(other, centre)
        && judge.SharedWords(centre, other, overlay) >= filter.LeastWords
        && judge.Test(centre, other, overlay) is not null;

    private bool MatchesNewCentre(
        Merge merge,
        Dictionary<int, (int Centre, Overlay Overlay)> successors,
        LocalJudge judge
    ) =>
        neighbours[merge.Clusters[0]]
            .Any(match =>
                successors.TryGetValue(match.Centre, out var successor)
                && Passes(
                    merge.Centre,
                    successor.Centre,
                    merge.ToOldRepresentative.Then(match.Overlay).Then(successor.Overlay),
                    judge
                )
            );

    /// <summary>
    /// A new centre, the representatives that it replaces, its own first, and the new
    /// membership of all their sequences.
    /// </summary>
    private sealed record Merge(
        int Centre,
        Overlay ToOldRepresentative,
        List<int> Clusters,
        List<(int Sequence, Membership Membership)> Moves
    );
}
