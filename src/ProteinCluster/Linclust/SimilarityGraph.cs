using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.ProteinCluster.Greedy;

namespace Bwtbin.ProteinCluster.Linclust;

/// <summary>
/// The pairs that are known to pass, and the two ways of clustering by all of them at once. They are the greedy step's
/// members with their representatives, and each sequence's strongest k-mer matches, aligned both ways round.
/// </summary>
internal sealed class SimilarityGraph
{
    // This keeps the time linear.
    private const int MaxAlignedMatches = 16;

    private readonly Level level;
    private readonly Edge[] edges;
    private readonly Members edgesOfRepresentative;

    public SimilarityGraph(Level level, LinclustState state, LocalVerifier[] verifiers, RunContext run)
    {
        this.level = level;
        var found = new Edge[level.Sequences.Length][];
        run.For(found.Length, (worker, number) =>
            found[number] = EdgesOf(level.Sequences[number], state, verifiers[worker])
        );
        edges = [.. found.SelectMany(own => own)];
        edgesOfRepresentative = Members.Of(edges.Length, level.Database.Count, edge =>
            edges[edge].Membership.Representative
        );
    }

    /// <summary>
    /// Greedy set cover: again and again, the sequence that can represent the most others that are left takes them.
    /// </summary>
    public Membership[] SetCover()
    {
        var placed = new Membership?[level.Database.Count];
        var candidates = new PriorityQueue<int, (int, int)>(
            level.Sequences.Select(sequence => (sequence, Rank(sequence)))
        );
        while (candidates.TryDequeue(out var sequence, out var rank))
        {
            if (placed[sequence] is null && Rank(sequence) != rank)
            {
                candidates.Enqueue(sequence, Rank(sequence));
            }
            else if (placed[sequence] is null)
            {
                placed[sequence] = Membership.Own(sequence);
                foreach (var edge in edgesOfRepresentative[sequence])
                {
                    placed[edges[edge].Member] ??= edges[edge].Membership;
                }
            }
        }

        return Array.ConvertAll(placed, membership => membership ?? default);

        (int, int) Rank(int sequence)
        {
            var open = 0;
            foreach (var edge in edgesOfRepresentative[sequence])
            {
                open += placed[edges[edge].Member] is null ? 1 : 0;
            }

            return (-open, sequence);
        }
    }

    /// <summary>
    /// Single linkage. A component's representative is the sequence that could represent most others by itself. The
    /// rest may be far from it, and get the identity that they have.
    /// </summary>
    public Membership[] Components(LocalVerifier[] verifiers, RunContext run)
    {
        var edgesOfMember = Members.Of(edges.Length, level.Database.Count, edge => edges[edge].Member);
        var placed = new Membership?[level.Database.Count];
        var reached = new Queue<int>();
        foreach (var root in level.Sequences.OrderByDescending(sequence => edgesOfRepresentative[sequence].Length))
        {
            Reach(root, Membership.Own(root));
            while (reached.TryDequeue(out var sequence))
            {
                var own = placed[sequence]!.Value;
                foreach (var edge in edgesOfRepresentative[sequence])
                {
                    Reach(
                        edges[edge].Member,
                        own with
                        {
                            Diagonal = edges[edge].Membership.Diagonal.Then(own.Diagonal),
                        }
                    );
                }

                foreach (var edge in edgesOfMember[sequence])
                {
                    var other = edges[edge].Membership;
                    Reach(other.Representative, own with { Diagonal = other.Diagonal.Inverse().Then(own.Diagonal) });
                }
            }
        }

        var all = Array.ConvertAll(placed, membership => membership ?? default);
        run.For(level.Sequences.Length, (worker, number) =>
        {
            var member = level.Sequences[number];
            var (representative, _, diagonal) = all[member];
            var identity = member == representative ? 1 : verifiers[worker].Measure(member, representative, diagonal);
            all[member] = new Membership(representative, identity, diagonal);
        });
        return all;

        void Reach(int sequence, Membership membership)
        {
            if (placed[sequence] is null)
            {
                placed[sequence] = membership;
                reached.Enqueue(sequence);
            }
        }
    }

    /// <summary>The edges between a sequence and those before it.</summary>
    private Edge[] EdgesOf(int sequence, LinclustState state, LocalVerifier verifier)
    {
        var greedy = state.Placed![sequence];
        var partners = state
            .Matches.Of(sequence)
            .ToArray()
            .OrderByDescending(match => match.Count)
            .Take(MaxAlignedMatches)
            .Prepend(KmerMatch.Of(sequence, greedy.Representative, greedy.Diagonal))
            .Where(match => match.Centre != sequence)
            .DistinctBy(match => match.Key)
            .ToList();
        var asMember = partners.Select(match => EdgeOf(sequence, match.Centre, match.Diagonal));
        var asRepresentative = partners.Select(match => EdgeOf(match.Centre, sequence, match.Diagonal.Inverse()));
        return
        [
            .. asMember
                .Concat(asRepresentative)
                .OfType<Edge>()
                .DistinctBy(edge => (edge.Member, edge.Membership.Representative)),
        ];

        Edge? EdgeOf(int member, int representative, Diagonal guess) =>
            verifier.Test(member, representative, guess) is { } membership
            && level.CanBringFollowers(member, membership, verifier)
                ? new Edge(member, membership)
                : null;
    }

    private readonly record struct Edge(int Member, Membership Membership);
}
