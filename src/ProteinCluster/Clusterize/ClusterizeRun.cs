using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Kmers;
using Bwtbin.Index.Memory;
using Bwtbin.ProteinCluster.Greedy;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster.Clusterize;

/// <summary>
/// Clusterize: partitions, relatedness sorting, and then phase 3, which draws each sequence's candidates from both.
/// </summary>
internal sealed class ClusterizeRun : IAlgorithm
{
    // k is the length at which one k-mer in so many is found by chance in a long sequence.
    private const int ChanceKmers = 100;
    private const double LongQuantile = 0.99;
    private const int TrainingPairs = 2000;

    // The two sources are weighed anew after so many sequences, whatever the threads.
    private const int SequencesPerWeighing = 2048;
    private const double MinFraction = 0.05;

    // The last few sequences may still be under way on other threads, so they are tried only if all others fail.
    private const int Recent = 32;

    private readonly Level level;
    private readonly ClusterizeOptions options;
    private readonly RunContext run;
    private readonly AnchoredVerifier[] verifiers;
    private readonly Worker[] workers;
    private readonly RareKmers rare;
    private readonly Sketches sketches;
    private readonly GreedyPass pass;
    private readonly List<Holder>?[] holders;
    private readonly Neighbourhoods neighbourhoods;
    private readonly long[] joinedBySource = [1, 1];

    public ClusterizeRun(Level level, ClusterizeOptions options, DisposalScope scope, RunContext run)
    {
        this.level = level;
        this.options = options;
        this.run = run;
        var database = level.Database;
        var count = level.Sequences.Length;
        var alphabet = database.Residues.HasStrands ? Alphabet.Bases : AminoAcidAlphabets.Full;
        var coder = KmerCoder.Contiguous(
            alphabet,
            MatchLength(
                level
                    .Sequences.Select(database.LengthOf)
                    .OrderDescending()
                    .ElementAt((int)((1 - LongQuantile) * count)),
                alphabet.Size
            ),
            database.Residues.HasStrands
        );
        verifiers = [.. Enumerable.Range(0, run.Threads).Select(_ => new AnchoredVerifier(level, options, coder.Span))];
        workers = Array.ConvertAll(verifiers, verifier => new Worker(
            verifier,
            new SharedCounts(count),
            new byte[database.Count]
        ));
        holders = FragmentSearch.Holders(level, run);

        // The table of rare k-mers is gone before the sketches take their memory.
        rare = new RareKmers(level, options, scope, run);
        sketches = new Sketches(level, coder, scope, run);
        pass = new GreedyPass(database.Count, "clustering", run);
        neighbourhoods = new Neighbourhoods(rare, new RelatednessSort(level, options, sketches, run), options, run);
    }

    [Flags]
    private enum Source : byte
    {
        None = 0,
        RareKmers = 1,
        Relatedness = 2,
    }

    public IReadOnlyList<IVerifier> Verifiers => verifiers;

    /// <summary>The paper's k for matching two sequences.</summary>
    public static int MatchLength(int longLength, int letters) =>
        (int)Math.Ceiling(Math.Log((double)ChanceKmers * Math.Max(1, longLength), letters));

    public Membership[] Cluster()
    {
        var cutoffs = Train();
        for (var first = 0; first < rare.Count; first += SequencesPerWeighing)
        {
            var rareFraction = Math.Clamp(
                (double)joinedBySource[0] / joinedBySource.Sum(),
                MinFraction,
                1 - MinFraction
            );
            pass.Place(level.Sequences, first, Math.Min(rare.Count, first + SequencesPerWeighing), (worker, place) =>
                Place(place, rareFraction, cutoffs, workers[worker])
            );
        }

        return pass.Memberships;
    }

    /// <summary>
    /// Aligns random sequences with their likelier candidates, to learn which pairs are not
    /// worth comparing or aligning.
    /// </summary>
    private Cutoffs Train()
    {
        var pairs = new TrainingPair?[Math.Min(TrainingPairs, rare.Count)];
        run.For(pairs.Length, (number, pair) =>
        {
            var worker = workers[number];
            var random = SplitMix.For(~options.Seed, pair);
            var place = random.Next(rare.Count);
            rare.Tally(place, place, worker.Shared);
            if (worker.Shared.Highest(options.MaxCandidates) is { Length: > 0 } others)
            {
                // Ranks are drawn evenly on a log scale, so that both kinds of pair turn up.
                var member = level.Sequences[place];
                var other = level.Sequences[others[(int)Math.Pow(others.Length + 1, random.NextDouble()) - 1]];
                var similarity = worker.Verifier.Compare(member, other);
                pairs[pair] = new TrainingPair(
                    sketches.Containment(member, other),
                    similarity.Value,
                    worker.Verifier.Test(member, other, new Diagonal(0, similarity.IsReversed)) is not null
                );
            }
        });
        return Cutoffs.Fit([.. pairs.OfType<TrainingPair>()], options.Coverage);
    }

    private Membership? Place(int place, double rareFraction, Cutoffs cutoffs, Worker worker)
    {
        var member = level.Sequences[place];
        foreach (var (holder, diagonal) in holders[member] ?? [])
        {
            if (
                Try(member, pass[holder].Representative, diagonal.Then(pass[holder].Diagonal), worker.Verifier) is
                { } held
            )
            {
                return held;
            }
        }

        var drawn = Draw(place, rareFraction, worker.Shared);
        var seen = new List<int>();
        var found = Search(recent: false) ?? Search(recent: true);
        for (
            var source = 0;
            source < joinedBySource.Length && found is { Representative: var representative };
            source++
        )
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
                if ((place - other <= Recent) == recent)
                {
                    var representative = pass[level.Sequences[other]].Representative;
                    if (worker.Sources[representative] == 0)
                    {
                        seen.Add(representative);
                    }

                    worker.Sources[representative] |= (byte)source;
                }
            }

            return Best(member, seen[before..], cutoffs, worker.Verifier);
        }
    }

    /// <summary>
    /// Up to limit C of the sequences placed before one:
    /// those that share the most rare k-mers, and its neighbours in the order.
    /// </summary>
    private List<(int Place, Source Source)> Draw(int place, double rareFraction, SharedCounts shared)
    {
        var reach =
            rare.Count <= options.MaxCandidates ? rare.Count : (int)((1 - rareFraction) * options.MaxCandidates / 2);
        rare.Tally(place, place, shared);
        var drawn = new List<(int, Source)>();
        foreach (var other in shared.Highest(Math.Max(1, (int)(rareFraction * options.MaxCandidates))))
        {
            drawn.Add((other, Source.RareKmers));
        }

        foreach (var other in neighbourhoods.Around(place, reach))
        {
            if (other < place)
            {
                drawn.Add((other, Source.Relatedness));
            }
        }

        return drawn;
    }

    /// <summary>
    /// The first representative that passes, in order of k-mer similarity, among the limit E
    /// whose sketches are most alike.
    /// </summary>
    private Membership? Best(int member, List<int> representatives, Cutoffs cutoffs, AnchoredVerifier verifier)
    {
        const int Lookahead = 4;
        const int ComparedAtOnce = 8;
        var likely = new List<(float Containment, int Representative)>();
        for (var i = 0; i < representatives.Count; i++)
        {
            sketches.Prefetch(representatives[Math.Min(representatives.Count - 1, i + Lookahead)]);
            var containment = sketches.Containment(member, representatives[i]);
            if (containment >= cutoffs.Sketch)
            {
                likely.Add((containment, representatives[i]));
            }
        }

        return likely
            .OrderByDescending(candidate => candidate.Containment)
            .Take(options.MaxAlignments)
            .Chunk(ComparedAtOnce)
            .SelectMany(some =>
                some.Select(candidate =>
                        (candidate.Representative, Similarity: verifier.Compare(member, candidate.Representative))
                    )
                    .Where(candidate => candidate.Similarity.Value >= Math.Min(cutoffs.Similarity, level.MinIdentity))
                    .OrderByDescending(candidate => candidate.Similarity.Value)
            )
            .Select(candidate =>
                Try(member, candidate.Representative, new Diagonal(0, candidate.Similarity.IsReversed), verifier)
            )
            .FirstOrDefault(membership => membership is not null);
    }

    private Membership? Try(int member, int representative, Diagonal guess, AnchoredVerifier verifier) =>
        verifier.Test(member, representative, guess) is { } membership
        && level.CanBringFollowers(member, membership, verifier)
            ? membership
            : null;

    /// <summary>
    /// One thread's memory. <paramref name="Sources"/> says where each representative under test was drawn from.
    /// </summary>
    private sealed record Worker(AnchoredVerifier Verifier, SharedCounts Shared, byte[] Sources);
}
