using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.ProteinCluster.Greedy;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster.Clusterize;

/// <summary>Clusterize: partitions, relatedness sorting, and then phase 3, which draws each sequence's candidates from both.</summary>
internal sealed class ClusterizeRun : IAlgorithm
{
    // k is the length at which one k-mer in so many is found by chance in a long sequence.
    private const int ChanceKmers = 100;
    private const double LongQuantile = 0.99;
    private const int TrainingPairs = 2000;

    // The two sources are weighed anew after so many sequences, whatever the threads.
    private const int SequencesPerWeighing = 2048;
    private const double LeastShare = 0.05;

    // The last few sequences may still be under way on other threads, so they are tried only if all others fail.
    private const int Recent = 32;

    private readonly Level level;
    private readonly ClusterizeOptions options;
    private readonly RunContext run;
    private readonly AnchoredJudge[] judges;
    private readonly Worker[] workers;
    private readonly RareKmers rare;
    private readonly Sketches sketches;
    private readonly GreedyPass pass;
    private readonly List<(int Holder, Overlay Overlay)>?[] holders;
    private readonly int[] order;
    private readonly (int Rank, int First, int End)[] neighbourhoods;
    private readonly long[] joinedBySource = [1, 1];

    public ClusterizeRun(Level level, ClusterizeOptions options, Ownership owner, RunContext run)
    {
        (this.level, this.options, this.run) = (level, options, run);
        var (database, count) = (level.Database, level.Sequences.Length);
        var alphabet = database.Residues.HasStrands ? Alphabet.Bases : Alphabet.AminoAcids;
        var coder = KmerCoder.Contiguous(alphabet, MatchLength(database.LengthOf(level.Sequences[(int)((1 - LongQuantile) * count)]), alphabet.Size), database.Residues.HasStrands);
        judges = [.. Enumerable.Range(0, run.Threads).Select(_ => new AnchoredJudge(level, options, coder.Span))];
        workers = Array.ConvertAll(judges, judge => new Worker(judge, new SharedCounts(count), new byte[database.Count]));
        holders = FragmentSearch.Holders(level, run);
        sketches = new Sketches(level, coder, owner, run);
        rare = new RareKmers(level, options, owner, run);
        pass = new GreedyPass(database.Count, "clustering", run);
        (order, neighbourhoods) = (new int[count], new (int, int, int)[count]);
    }

    [Flags]
    private enum Source : byte
    {
        None = 0,
        RareKmers = 1,
        Relatedness = 2,
    }

    public IReadOnlyList<IJudge> Judges => judges;

    /// <summary>The paper's k for matching two sequences.</summary>
    public static int MatchLength(int longLength, int letters) => (int)Math.Ceiling(Math.Log((double)ChanceKmers * Math.Max(1, longLength), letters));

    public Membership[] Cluster()
    {
        SortPartitions();
        var cutoffs = Train();
        for (var first = 0; first < order.Length; first += SequencesPerWeighing)
        {
            var share = Math.Clamp((double)joinedBySource[0] / joinedBySource.Sum(), LeastShare, 1 - LeastShare);
            pass.Place(level.Sequences, first, Math.Min(order.Length, first + SequencesPerWeighing), (worker, place) => Place(place, share, cutoffs, workers[worker]));
        }

        return pass.Memberships;
    }

    private void SortPartitions()
    {
        run.Report("partitioning", 0, 0);

        // In a small set the rarest k-mers are those that nothing shares, and every sequence can be a candidate anyway.
        var partitions = order.Length <= options.MaxCandidates ? Members.Of(order.Length, 1, _ => 0) : Partitions.Of(rare, run);
        var sorter = new RelatednessSort(level, options, sketches, run);
        for (int partition = 0, rank = 0; partition < partitions.Groups; partition++)
        {
            run.Report("sorting by relatedness", rank, order.Length);
            var (first, end) = (rank, rank + partitions[partition].Length);
            foreach (var place in first < end ? sorter.Sort(partitions[partition]) : [])
            {
                (order[rank], neighbourhoods[place]) = (place, (rank++, first, end));
            }
        }
    }

    /// <summary>Aligns random sequences with their likelier candidates, to learn which pairs are not worth comparing or aligning.</summary>
    private (double Sketch, double Similarity) Train()
    {
        var pairs = new (float Sketch, double Similarity, bool Passes)?[Math.Min(TrainingPairs, order.Length)];
        run.For(pairs.Length, (number, pair) =>
        {
            var (worker, random) = (workers[number], SplitMix.For(~options.Seed, pair));
            var place = random.Next(order.Length);
            rare.Tally(place, place, worker.Shared);
            if (worker.Shared.Highest(options.MaxCandidates) is { Length: > 0 } others)
            {
                // Ranks are drawn evenly on a log scale, so that both kinds of pair turn up.
                var (member, other) = (level.Sequences[place], level.Sequences[others[(int)Math.Pow(others.Length + 1, random.NextDouble()) - 1]]);
                var similarity = worker.Judge.Compare(member, other);
                pairs[pair] = (sketches.Containment(member, other), similarity.Value, worker.Judge.Test(member, other, new Overlay(0, similarity.IsReversed)) is not null);
            }
        });
        var known = pairs.OfType<(float Sketch, double Similarity, bool Passes)>().ToList();
        var sketch = LogisticModel.Cutoff(known.ConvertAll(pair => ((double)pair.Sketch, pair.Passes)));

        // A member that overlaps by just enough shares that much fewer k-mers.
        return (sketch > 0 ? options.Coverage * sketch : double.NegativeInfinity, LogisticModel.Cutoff(known.ConvertAll(pair => (pair.Similarity, pair.Passes))));
    }

    private Membership? Place(int place, double rareShare, (double Sketch, double Similarity) cutoffs, Worker worker)
    {
        var member = level.Sequences[place];
        foreach (var (holder, overlay) in holders[member] ?? [])
        {
            if (Try(member, pass[holder].Representative, overlay.Then(pass[holder].Overlay), worker.Judge) is { } held)
            {
                return held;
            }
        }

        var drawn = Draw(place, rareShare, worker.Shared);
        var seen = new List<int>();
        var found = Search(recent: false) ?? Search(recent: true);
        for (var source = 0; source < joinedBySource.Length && found is { Representative: var representative }; source++)
        {
            Interlocked.Add(ref joinedBySource[source], (worker.Sources[representative] >> source) & 1);
        }

        seen.ForEach(representative => worker.Sources[representative] = 0);
        return found;

        Membership? Search(bool recent)
        {
            var before = seen.Count;
            foreach (var (other, source) in drawn)
            {
                if ((place - other <= Recent) == recent && pass[level.Sequences[other]].Representative is var representative)
                {
                    if (worker.Sources[representative] == 0)
                    {
                        seen.Add(representative);
                    }

                    worker.Sources[representative] |= (byte)source;
                }
            }

            return Best(member, seen[before..], cutoffs, worker.Judge);
        }
    }

    /// <summary>Up to limit C of the sequences placed before one: those that share the most rare k-mers, and its neighbours in the order.</summary>
    private List<(int Place, Source Source)> Draw(int place, double rareShare, SharedCounts shared)
    {
        var (rank, first, end) = neighbourhoods[place];
        var reach = order.Length <= options.MaxCandidates ? order.Length : (int)((1 - rareShare) * options.MaxCandidates / 2);
        var near = order.AsSpan(Math.Max(first, rank - reach)..Math.Min(end, rank + reach + 1));
        rare.Tally(place, place, shared);
        var drawn = new List<(int, Source)>();
        foreach (var other in shared.Highest(Math.Max(1, (int)(rareShare * options.MaxCandidates))))
        {
            drawn.Add((other, Source.RareKmers));
        }

        foreach (var other in near)
        {
            if (other < place)
            {
                drawn.Add((other, Source.Relatedness));
            }
        }

        return drawn;
    }

    /// <summary>The first representative that passes, in order of k-mer similarity, among the limit E whose sketches are most alike.</summary>
    private Membership? Best(int member, List<int> representatives, (double Sketch, double Similarity) cutoffs, AnchoredJudge judge)
    {
        const int Lookahead = 4;
        const int ComparedAtOnce = 8;
        var likely = new List<(float Containment, int Representative)>();
        for (var i = 0; i < representatives.Count; i++)
        {
            sketches.Prefetch(representatives[Math.Min(representatives.Count - 1, i + Lookahead)]);
            if (sketches.Containment(member, representatives[i]) is var containment && containment >= cutoffs.Sketch)
            {
                likely.Add((containment, representatives[i]));
            }
        }

        return likely.OrderByDescending(candidate => candidate.Containment).Take(options.MaxAlignments).Chunk(ComparedAtOnce)
            .SelectMany(some => some
                .Select(candidate => (candidate.Representative, Similarity: judge.Compare(member, candidate.Representative)))
                .Where(candidate => candidate.Similarity.Value >= Math.Min(cutoffs.Similarity, level.MinIdentity))
                .OrderByDescending(candidate => candidate.Similarity.Value))
            .Select(candidate => Try(member, candidate.Representative, new Overlay(0, candidate.Similarity.IsReversed), judge))
            .FirstOrDefault(membership => membership is not null);
    }

    private Membership? Try(int member, int representative, Overlay guess, AnchoredJudge judge) =>
        judge.Test(member, representative, guess) is { } membership && level.CanBringFollowers(member, membership, judge) ? membership : null;

    /// <summary>One thread's memory. <paramref name="Sources"/> says where each representative under test was drawn from.</summary>
    private sealed record Worker(AnchoredJudge Judge, SharedCounts Shared, byte[] Sources);
}
