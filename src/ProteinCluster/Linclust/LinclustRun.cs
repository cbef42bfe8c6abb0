using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.ProteinCluster.Greedy;

namespace Bwtbin.ProteinCluster.Linclust;

/// <summary>
/// Linclust, in passes.
/// Each adds k-mer matches and runs the greedy step anew on all of them, remembering its alignment results.
/// The first pass takes every sequence;
/// the later ones take spaced k-mers of the representatives, to find those that are still redundant.
/// </summary>
internal sealed class LinclustRun : IAlgorithm
{
    private const int MatchesPerTask = 1 << 12;
    private const int Lookahead = 4;

    private readonly Level level;
    private readonly LinclustOptions options;
    private readonly LinclustState state;
    private readonly RunContext run;
    private readonly LocalVerifier[] verifiers;
    private readonly KmerTable[] tables;

    public LinclustRun(Level level, LinclustOptions options, LinclustState state, RunContext run)
    {
        this.level = level;
        this.options = options;
        this.state = state;
        this.run = run;
        verifiers = [.. Enumerable.Range(0, run.Threads).Select(_ => new LocalVerifier(level, options))];
        tables = [.. LinclustPlan.Passes(level, options)];
        Step = new GreedyStep(level, options, state, verifiers, run);
    }

    public IReadOnlyList<IVerifier> Verifiers => verifiers;

    public GreedyStep Step { get; }

    public bool HasPassLeft => state.Passes < tables.Length;

    /// <summary>Runs the passes that are left.</summary>
    public Membership[] Cluster()
    {
        using var noOutcomes = new MemberList<AlignmentResult>([], run);
        while (HasPassLeft)
        {
            using var found = Match(Part.Whole, KmerMatch.Combine);
            AddMatches(Admit(found, Part.Whole));
            found.Dispose();
            Step.PlaceAll(noOutcomes);
        }

        if (options.Mode is ClusterMode.SetCover or ClusterMode.ConnectedComponents)
        {
            var graph = new SimilarityGraph(level, state, verifiers, run);
            state.Placed = options.Mode == ClusterMode.SetCover ? graph.SetCover() : graph.Components(verifiers, run);
        }

        if (
            options is
            {
                AsPublished: false,
                ByAbundance: false,
                CoverageMode: CoverageMode.Both,
                Mode: null or ClusterMode.SetCover
            }
        )
        {
            Recentring.Apply(level, state, verifiers, run);
        }

        return state.Placed!;
    }

    /// <summary>Steps 1 and 2 of the next pass, for a part of the k-mers.</summary>
    public MemberList<KmerMatch> Match(Part part, Func<ExternalSort<KmerMatch>, IEnumerable<KmerMatch>> combine)
    {
        using var matches = new ExternalSort<KmerMatch>(run.Memory.BufferBudget, run);
        var table = tables[state.Passes] with { Sequences = Array.FindAll(level.Sequences, state.IsRepresentative) };
        table.AddMatches(part, matches, run);
        return new MemberList<KmerMatch>(combine(matches), run);
    }

    /// <summary>
    /// Step 3, for a part of the members: those of all the pass's matches that the filter admits, in order.
    /// </summary>
    public IEnumerable<KmerMatch> Admit(MemberList<KmerMatch> found, Part part)
    {
        var filter = state.Filter ??= DiagonalFilter.Calibrate(found, verifiers, run);
        return found.Items.Scan().SelectMany(some => Admit(some, filter, part));
    }

    /// <summary>Adds admitted matches to those of the earlier passes.</summary>
    public void AddMatches(IEnumerable<KmerMatch> admitted) =>
        state.Matches = Combine(state.Matches.Items.Each().Concat(admitted));

    public MemberList<KmerMatch> Combine(IEnumerable<KmerMatch> matches)
    {
        using var sorted = ExternalSort.Of(matches, run);
        return new MemberList<KmerMatch>(KmerMatch.Combine(sorted), run);
    }

    private IEnumerable<KmerMatch> Admit(Region<KmerMatch> matches, DiagonalFilter filter, Part part)
    {
        var isAdmitted = new bool[matches.Length];
        run.For((int)((matches.Length + MatchesPerTask - 1) / MatchesPerTask), (worker, task) =>
        {
            for (long i = task * MatchesPerTask; i < Math.Min(matches.Length, (task + 1) * MatchesPerTask); i++)
            {
                level.Database.Prefetch(matches[Math.Min(matches.Length - 1, i + Lookahead)].Centre);
                isAdmitted[i] = part.Takes((ulong)matches[i].Member) && filter.Admits(matches[i], verifiers[worker]);
            }
        });
        return Enumerable.Range(0, isAdmitted.Length).Where(match => isAdmitted[match]).Select(match => matches[match]);
    }
}
