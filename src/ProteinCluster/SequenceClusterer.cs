using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.ProteinCluster.Clusterize;
using Bwtbin.ProteinCluster.Greedy;
using Bwtbin.ProteinCluster.Jobs;
using Bwtbin.ProteinCluster.Linclust;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster;

/// <summary>
/// Clusters proteins or genes.
/// Every member meets the thresholds against its own representative, and the input's order never matters.
/// </summary>
public static class SequenceClusterer
{
    // A smaller part of the table would only read the sequences more often.
    private const long MinTableBytes = 64 * MemoryNeed.Mebibyte;

    /// <summary>
    /// The clusters at each of the options' identities. A later level joins whole clusters of the one before.
    /// </summary>
    public static IReadOnlyList<Clustering> Cluster(SequenceSet sequences, ClusterOptions options, RunContext run) =>
        Cluster(sequences, options, earlierJobs: [], run);

    /// <summary>The same on every core.</summary>
    public static IReadOnlyList<Clustering> Cluster(SequenceSet sequences, ClusterOptions options) =>
        Cluster(sequences, options, new RunContext());

    /// <summary>
    /// The same, but the first level goes on from the file of a <see cref="LinclustJob"/>'s greedy step.
    /// </summary>
    public static IReadOnlyList<Clustering> Resume(
        SequenceSet sequences,
        LinclustOptions options,
        string jobFile,
        RunContext run
    ) => Cluster(sequences, options, [jobFile], run);

    /// <summary>
    /// Checks the options, and shares out the memory. Under the run's own cap, the text may move to disk.
    /// </summary>
    internal static RunContext Start(SequenceSet sequences, ClusterOptions options, RunContext run)
    {
        Check(options);
        if (sequences.HeldBytes > 0 && !ClusterNeeds.Of(sequences, options, run).Fits(run))
        {
            sequences.MoveToDisk(run);
        }

        run = options.MaxMemory < (run.MaxMemory ?? long.MaxValue) ? run with { MaxMemory = options.MaxMemory } : run;
        run = run.ForStage(ClusterNeeds.Of(sequences, options, run));
        sequences.Confine(run);
        return run with
        {
            Memory = run.Memory with
            {
                Work = Math.Min(run.Memory.Work, Math.Max(MinTableBytes, options.MaxTableBytes ?? long.MaxValue)),
            },
        };
    }

    private static List<Clustering> Cluster(
        SequenceSet sequences,
        ClusterOptions options,
        string[] earlierJobs,
        RunContext run
    )
    {
        run = Start(sequences, options, run);
        using var scratch = new DisposalScope();
        var database = new Database(sequences, options, scratch, run);
        var levels = new List<Clustering>();
        Membership[]? memberships = null;
        foreach (var identity in options.MinIdentities)
        {
            sequences.Evict();
            memberships = memberships is null
                ? Cluster(new Level(database, options), options, earlierJobs, run)
                : Cluster(new Level(database, memberships, options, identity), options, [], run);
            levels.Add(
                new Clustering(identity, database.Residues.Type, ByRecord(sequences, database, memberships, options))
            );
        }

        return levels;
    }

    private static void Check(ClusterOptions options)
    {
        var identities = options.MinIdentities;
        if (
            identities.Count == 0
            || identities.Append(options.Coverage).Any(fraction => fraction is not (>= 0 and <= 1))
            || identities.Zip(identities.Skip(1)).Any(pair => pair.First <= pair.Second)
        )
        {
            throw new ArgumentException(
                "Identities and the coverage lie from 0 to 1, and the identities of a cascade must fall.",
                nameof(options)
            );
        }

        if (options.Conflict is { } conflict)
        {
            throw new ArgumentException(conflict, nameof(options));
        }

        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.KmersPerSequence ?? 1);
    }

    private static Membership[] Cluster(Level level, ClusterOptions options, string[] earlierJobs, RunContext run)
    {
        using var scratch = new DisposalScope();
        IAlgorithm algorithm = options is LinclustOptions linclust
            ? StartLinclust(level, linclust, earlierJobs, scratch, run)
            : new ClusterizeRun(level, (ClusterizeOptions)options, scratch, run);
        var placed = algorithm.Cluster();
        var all = new Membership[level.Database.Count];
        run.For(all.Length, (worker, sequence) =>
            all[sequence] = level.Resolve(sequence, placed, algorithm.Verifiers[worker])
        );
        return all;
    }

    private static LinclustRun StartLinclust(
        Level level,
        LinclustOptions options,
        string[] earlierJobs,
        DisposalScope scope,
        RunContext run
    )
    {
        var state = scope.Add(new LinclustState(level.Database.Count, run));
        if (earlierJobs.Length > 0)
        {
            var inputs = new JobInputs(earlierJobs, level, options, scope);
            inputs.AllPartsOf(JobStep.Greedy)[0].Restore(state, run);
        }

        return new LinclustRun(level, options, state, run);
    }

    /// <summary>
    /// Of identical records the most abundant comes first, if that counts, and then the first by header.
    /// </summary>
    private static List<IReadOnlyList<ClusterMember>> ByRecord(
        SequenceSet sequences,
        Database database,
        Membership[] memberships,
        ClusterOptions options
    )
    {
        var records = Enumerable.Range(0, sequences.Count).ToArray();
        Runs.Sort(Array.ConvertAll(records, PlaceOf), records, CompareIdentical);
        return [.. records.RunsBy(record => (ulong)MembershipOf(record).Representative).Select(MembersOf)];

        ClusterMember[] MembersOf(List<int> cluster) =>
            [
                .. cluster.Select(record => new ClusterMember(
                    record,
                    database.LengthOf(database.OfRecord[record]),
                    MembershipOf(record).Identity,
                    database.IsReversed[record]
                        ^ MembershipOf(record).Diagonal.IsReversed
                        ^ database.IsReversed[cluster[0]]
                )),
            ];

        // By representative; the representative itself first, and then its members in order.
        ulong PlaceOf(int record)
        {
            var (sequence, representative) = (database.OfRecord[record], MembershipOf(record).Representative);
            return ((ulong)representative << Word.HalfSize) | (uint)(sequence == representative ? 0 : sequence + 1);
        }

        int CompareIdentical(int one, int other)
        {
            var bySize = options.ByAbundance
                ? Abundance.Of(sequences.HeaderOf(other)).CompareTo(Abundance.Of(sequences.HeaderOf(one)))
                : 0;
            var byHeader = sequences.HeaderOf(one).SequenceCompareTo(sequences.HeaderOf(other));
            return bySize != 0 ? bySize
                : byHeader != 0 ? byHeader
                : sequences.LettersOf(one).SequenceCompareTo(sequences.LettersOf(other));
        }

        Membership MembershipOf(int record) => memberships[database.OfRecord[record]];
    }
}
