using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.ProteinCluster.Greedy;

namespace Bwtbin.ProteinCluster.Linclust;

/// <summary>
/// Linclust, in passes. Each adds k-mer matches and runs the greedy step anew on all of them, remembering its verdicts.
/// The first pass takes every sequence; the later ones take spaced k-mers of the representatives, to find those that are still redundant.
/// </summary>
internal sealed class LinclustRun(Level level, LinclustOptions options, long tableBytes, RunContext run) : IAlgorithm
{
    // With so many at most for each sequence and pass, time stays linear.
    // At a high identity most are settled by shared words alone, which pays for more.
    private const int MostCloseAttempts = 16;
    private const int MostLooseAttempts = 6;

    private const long MatchesPerTask = 1 << 14;
    private const int Lookahead = 4;

    private readonly LocalJudge[] judges = [.. Enumerable.Range(0, run.Threads).Select(_ => new LocalJudge(level, options.MaxEvalue))];
    private readonly List<(int Holder, Overlay Overlay)>?[] holders = FragmentSearch.Holders(level, run);
    private readonly int[]?[] rejected = new int[]?[level.Database.Count];
    private Membership[]? placed;

    public IReadOnlyList<IJudge> Judges => judges;

    public Membership[] Cluster()
    {
        using var matches = new NativeList<KmerMatch>();
        DiagonalFilter? filter = null;
        foreach (var pass in LinclustPlan.Passes(level, options))
        {
            var table = pass with { Sequences = Array.FindAll(level.Sequences, sequence => placed is null || placed[sequence].Representative == sequence) };
            using var found = table.Matches(tableBytes, run);
            KeepAdmitted(found, filter ??= DiagonalFilter.Calibrate(found.Items, judges, run));
            matches.AddRange(found.Items);
            found.Dispose();
            KmerTable.Combine(matches, run);
            placed = Greedy(matches.Items, filter.Value);
        }

        if (options is { AsPublished: false, CoverageMode: CoverageMode.Both })
        {
            Recentring.Apply(level, placed!, matches.Items, filter!.Value, judges, run);
        }

        return placed!;
    }

    private void KeepAdmitted(NativeList<KmerMatch> list, DiagonalFilter filter)
    {
        var matches = list.Items;
        var isAdmitted = new bool[matches.Length];
        run.For((int)((matches.Length + MatchesPerTask - 1) / MatchesPerTask), (worker, task) =>
        {
            for (var i = task * MatchesPerTask; i < Math.Min(matches.Length, (task + 1) * MatchesPerTask); i++)
            {
                level.Database.Prefetch(matches[Math.Min(matches.Length - 1, i + Lookahead)].Centre);
                isAdmitted[i] = filter.Admits(matches[i], judges[worker]);
            }
        });
        list.Count = 0;
        for (long i = 0; i < matches.Length; i++)
        {
            matches[list.Count] = matches[i];
            list.Count += isAdmitted[i] ? 1 : 0;
        }
    }

    private Membership[] Greedy(Region<KmerMatch> matches, DiagonalFilter filter)
    {
        var pass = new GreedyPass(level.Database.Count, "aligning", run);
        pass.Place(level.Sequences, 0, level.Sequences.Length, (worker, number) =>
        {
            var member = level.Sequences[number];
            if (placed?[member] is { } old && old.Representative != member && pass[old.Representative].Representative == old.Representative)
            {
                return old;
            }

            var start = Search.FirstFailing(matches.Length, match => matches[match].Member < member);
            var own = matches.Slice(start, Search.FirstFailing(matches.Length - start, match => matches[start + match].Member == member)).Span.ToArray();
            Array.Sort(own, (one, other) => one.Count != other.Count ? other.Count - one.Count : one.Key.CompareTo(other.Key));
            return Place(member, own, pass, filter, judges[worker]);
        });
        return pass.Memberships;
    }

    /// <summary>Tries the centres that share the most k-mers first. A centre that is a member itself stands for its representative.</summary>
    private Membership? Place(int member, KmerMatch[] matches, GreedyPass pass, DiagonalFilter filter, LocalJudge judge)
    {
        var tried = new List<int>(rejected[member] ?? []);
        var limit = tried.Count + (level.MinIdentity >= LinclustPlan.HighIdentity ? MostCloseAttempts : MostLooseAttempts);
        var centres = (holders[member] ?? []).Select(holder => KmerMatch.Of(member, holder.Holder, holder.Overlay)).Concat(matches);
        foreach (var match in centres.TakeWhile(_ => tried.Count < limit))
        {
            var centre = pass[match.Centre];
            var overlay = match.Overlay.Then(centre.Overlay);
            var attempt = (2 * centre.Representative) + (overlay.IsReversed ? 1 : 0);
            if (tried.Contains(attempt) || (options.AsPublished && centre.Representative != match.Centre) || !judge.CanFit(member, centre.Representative))
            {
                continue;
            }

            if ((holders[member] is not null || judge.SharedWords(member, centre.Representative, overlay) >= filter.LeastWords)
                && judge.Test(member, centre.Representative, overlay) is { } membership && level.CanBringFollowers(member, membership, judge))
            {
                return membership;
            }

            tried.Add(attempt);
        }

        rejected[member] = [.. tried];
        return null;
    }
}
