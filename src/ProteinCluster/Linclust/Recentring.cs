using System.Runtime.InteropServices;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.ProteinCluster.Greedy;

namespace Bwtbin.ProteinCluster.Linclust;

/// <summary>
/// The longest sequence of a cluster often lies at its edge. Where coverage is asked of both sequences, any member may
/// represent it: so neighbouring clusters merge under a member that lies between them, if every one of their sequences
/// passes against that member or against another neighbour. Most merges fail, so quick alignments try each
/// first.
/// </summary>
internal sealed class Recentring
{
    // A large cluster hardly ever fits under another centre, and these bound the work for each sequence.
    // At a high identity, shared q-grams turn most pairs away before they are aligned, which pays for larger clusters.
    private const int LargestCloseCluster = 200;
    private const int LargestLooseCluster = 16;
    private const int MaxCloseNeighbours = 16;
    private const int MaxLooseNeighbours = 8;
    private const int Rounds = 3;

    // Three clusters may leave one sequence over, and still become two.
    private const int MinToLeaveOneOver = 3;

    private readonly int largestCluster;
    private readonly int maxNeighbours;
    private readonly Level level;
    private readonly Membership[] placed;
    private readonly DiagonalFilter filter;
    private readonly Members members;

    // The representatives that each centre has failed against, in any round.
    private readonly int[]?[] failed;
    private readonly KmerMatch[]?[] neighbours;

    private Recentring(Level level, Membership[] placed, DiagonalFilter filter, int[]?[] failed)
    {
        this.failed = failed;
        (largestCluster, maxNeighbours) =
            level.MinIdentity >= LinclustPlan.HighIdentity
                ? (LargestCloseCluster, MaxCloseNeighbours)
                : (LargestLooseCluster, MaxLooseNeighbours);
        this.level = level;
        this.placed = placed;
        this.filter = filter;
        neighbours = new KmerMatch[placed.Length][];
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
    public static void Apply(Level level, LinclustState state, LocalVerifier[] verifiers, RunContext run)
    {
        HashSet<int>? changed = null;
        var failed = new int[]?[level.Database.Count];
        for (var round = 0; round < Rounds && changed is not { Count: 0 }; round++)
        {
            run.Report("merging clusters", round, Rounds);
            var step = new Recentring(level, state.Placed!, state.Filter!.Value, failed);
            step.FindNeighbours(state.Matches.Items, run);
            changed = step.MergeAll(changed, verifiers, run);
        }
    }

    /// <summary>Returns the representatives that were or might have been affected.</summary>
    private HashSet<int> MergeAll(HashSet<int>? changed, LocalVerifier[] verifiers, RunContext run)
    {
        var centres = Array.FindAll(level.Sequences, sequence =>
        {
            var own = placed[sequence].Representative;
            return own != sequence
                && neighbours[own] is { } near
                && (
                    changed is null
                    || changed.Contains(own)
                    || Array.Exists(near, match => changed.Contains(match.Centre))
                );
        });
        var proposals = new Merge?[centres.Length];
        run.For(centres.Length, (worker, centre) => proposals[centre] = Propose(centres[centre], verifiers[worker]));
        MakeLargestFirst(proposals.OfType<Merge>(), verifiers[0]);
        return
        [
            .. proposals
                .OfType<Merge>()
                .SelectMany(merge => merge.Moves)
                .Select(move => placed[move.Sequence].Representative),
        ];
    }

    /// <summary>Makes the merges that remove the most clusters first, and touches no cluster twice.</summary>
    private void MakeLargestFirst(IEnumerable<Merge> proposals, LocalVerifier verifier)
    {
        var successors = new Dictionary<int, Membership>();
        var hosting = new HashSet<int>();
        foreach (var merge in proposals.OrderByDescending(merge => merge.Clusters.Count))
        {
            var hosts = merge
                .Moves.Where(move => move.Sequence != move.Membership.Representative)
                .Select(move => move.Membership.Representative);
            if (
                !merge.Clusters.Concat(hosts).Any(successors.ContainsKey)
                && !merge.Clusters.Exists(hosting.Contains)
                && !MatchesNewCentre(merge, successors, verifier)
            )
            {
                hosting.UnionWith(hosts);
                merge.Moves.ForEach(move => placed[move.Sequence] = move.Membership);
                merge.Clusters.ForEach(old => successors[old] = placed[old]);
            }
        }
    }

    /// <summary>Replaces a merge's estimates with the memberships that the best alignments give, if all pass.</summary>
    private bool Confirm(Merge merge, LocalVerifier verifier)
    {
        foreach (ref var move in CollectionsMarshal.AsSpan(merge.Moves))
        {
            var (representative, _, diagonal) = move.Membership;
            if (representative == move.Sequence)
            {
                continue;
            }

            if (
                verifier.Test(move.Sequence, representative, diagonal) is not { } best
                || !level.CanBringFollowers(move.Sequence, best, verifier)
            )
            {
                return false;
            }

            move.Membership = best;
        }

        return true;
    }

    /// <summary>
    /// Turns matches of sequences into matches of their representatives, and keeps each small cluster's strongest.
    /// </summary>
    private void FindNeighbours(Stored<KmerMatch> matches, RunContext run)
    {
        using var between = new ExternalSort<KmerMatch>(run.Memory.BufferBudget, run);
        foreach (var some in matches.Scan())
        {
            run.ForRanges(some.Length, RunContext.ItemsPerTask, (first, end) =>
                between.AddRange([.. BetweenClusters(some.Slice(first, end - first).Span)])
            );
        }

        foreach (var near in KmerMatch.Combine(between).RunsBy(match => (ulong)match.Member))
        {
            near.Sort(KmerMatch.StrongestFirst);
            neighbours[near[0].Member] = [.. near.Take(maxNeighbours)];
        }
    }

    private List<KmerMatch> BetweenClusters(ReadOnlySpan<KmerMatch> matches)
    {
        var found = new List<KmerMatch>();
        foreach (var match in matches)
        {
            var (one, other) = (placed[match.Member], placed[match.Centre]);
            var diagonal = one.Diagonal.Inverse().Then(match.Diagonal).Then(other.Diagonal);
            Add(one.Representative, other.Representative, diagonal, match.Count);
            Add(other.Representative, one.Representative, diagonal.Inverse(), match.Count);
        }

        return found;

        void Add(int from, int to, Diagonal diagonal, int count)
        {
            if (from != to && members[from].Length > 1 && members[from].Length <= largestCluster)
            {
                found.Add(KmerMatch.Of(from, to, diagonal) with { Count = count });
            }
        }
    }

    /// <summary>
    /// The merge of all clusters whose representative passes against a member.
    /// Leaving one out would leave it redundant.
    /// </summary>
    private Merge? Propose(int centre, LocalVerifier verifier)
    {
        var own = placed[centre];
        var merge = new Merge(centre, own.Diagonal, [own.Representative], [(centre, Membership.Own(centre))]);
        merge.Moves.Add((own.Representative, own.Inverse(centre)));
        var known = failed[centre] ?? [];
        var untried = Array.FindAll(neighbours[own.Representative]!, match => !known.Contains(match.Centre));
        Array.ForEach(untried, match => level.Database.Prefetch(match.Centre));
        foreach (var match in untried.Where(match => !merge.Clusters.Contains(match.Centre)))
        {
            if (Compare(centre, match.Centre, own.Diagonal.Then(match.Diagonal), verifier) is { } found)
            {
                merge.Clusters.Add(match.Centre);
                merge.Moves.Add((match.Centre, found.Inverse(centre)));
            }
        }

        failed[centre] =
        [
            .. known,
            .. untried.Select(match => match.Centre).Where(other => !merge.Clusters.Contains(other)),
        ];
        if (merge.Clusters.Exists(cluster => members[cluster].Length > largestCluster))
        {
            return null;
        }

        return merge.Clusters.Count > 1 && TryMoveMembers(merge, verifier) && Confirm(merge, verifier) ? merge : null;
    }

    /// <summary>
    /// The members that are furthest from their representatives are the likeliest to fail, and go first.
    /// </summary>
    private bool TryMoveMembers(Merge merge, LocalVerifier verifier)
    {
        var moving = merge
            .Moves.Skip(1)
            .SelectMany(old =>
                members[old.Sequence].ToArray().Select(sequence => (sequence, OldToCentre: old.Membership.Diagonal))
            )
            .Where(move => move.sequence != merge.Centre && placed[move.sequence].Representative != move.sequence)
            .OrderBy(move => placed[move.sequence].Identity)
            .ToList();
        var leftOver = 0;
        foreach (var (sequence, oldToCentre) in moving)
        {
            var old = placed[sequence];
            var membership = verifier.Estimate(sequence, merge.Centre, old.Diagonal.Then(oldToCentre))
                ?? (neighbours[old.Representative] ?? [])
                    .Where(match => !merge.Clusters.Contains(match.Centre))
                    .Select(match => Compare(sequence, match.Centre, old.Diagonal.Then(match.Diagonal), verifier))
                    .FirstOrDefault(move => move is not null);
            if (membership is null && (merge.Clusters.Count < MinToLeaveOneOver || ++leftOver > 1))
            {
                return false;
            }

            merge.Moves.Add((sequence, membership ?? Membership.Own(sequence)));
        }

        return true;
    }

    /// <summary>
    /// One sequence's membership under another, by a quick alignment. It holds the other way round too.
    /// </summary>
    private Membership? Compare(int one, int other, Diagonal diagonal, LocalVerifier verifier) =>
        verifier.CanFit(one, other)
        && verifier.CanFit(other, one)
        && verifier.SharedQGrams(one, other, diagonal) >= filter.MinQGrams
            ? verifier.Estimate(one, other, diagonal)
            : null;

    private bool MatchesNewCentre(Merge merge, Dictionary<int, Membership> successors, LocalVerifier verifier) =>
        neighbours[merge.Clusters[0]]!.Any(match =>
            successors.TryGetValue(match.Centre, out var successor)
            && Compare(
                merge.Centre,
                successor.Representative,
                merge.ToOldRepresentative.Then(match.Diagonal).Then(successor.Diagonal),
                verifier
            )
                is not null
        );

    /// <summary>
    /// A new centre, the representatives that it replaces, its own first, and the new membership of all their
    /// sequences: its own, then those representatives', and then the rest.
    /// </summary>
    private sealed record Merge(
        int Centre,
        Diagonal ToOldRepresentative,
        List<int> Clusters,
        List<(int Sequence, Membership Membership)> Moves
    );
}
