using System.Runtime.InteropServices;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.ProteinCluster.Greedy;

namespace Bwtbin.ProteinCluster.Linclust;

/// <summary>
/// Steps 4 and 5 of Linclust: from the longest down, each sequence joins the first representative that it aligns with.
/// </summary>
internal sealed class GreedyStep(
    Level level,
    LinclustOptions options,
    LinclustState state,
    LocalJudge[] judges,
    RunContext run
)
{
    // With so many at most for each sequence and pass, time stays linear.
    // At a high identity most are settled by shared words alone, which pays for more.
    private const int MostCloseAttempts = 16;
    private const int MostLooseAttempts = 6;

    private readonly List<Holder>?[] holders = FragmentSearch.Holders(level, run);
    private readonly int mostAttempts =
        level.MinIdentity >= LinclustPlan.HighIdentity ? MostCloseAttempts : MostLooseAttempts;
    private long attempts;
    private long answered;

    /// <summary>The pairs tried so far, and those of them that had a verdict already.</summary>
    public (long All, long Answered) Attempts => (attempts, answered);

    /// <summary>Ends a pass. A verdict saves an alignment, and changes nothing else.</summary>
    public void PlaceAll(MemberList<Verdict> verdicts)
    {
        var pass = new GreedyPass(level.Database.Count, "aligning", run);
        pass.Place(level.Sequences, 0, level.Sequences.Length, (worker, number) =>
        {
            var member = level.Sequences[number];
            var stays =
                state.Placed?[member].Representative is { } old && old != member && pass[old].Representative == old;
            return stays ? state.Placed![member] : Place(member, pass, verdicts, judges[worker]);
        });
        state.Placed = pass.Memberships;
        state.Passes++;
    }

    /// <summary>
    /// Aligns each member with its centres ahead of the greedy step, up to the first that passes.
    /// Which centres will be representatives is not known yet, so that step is left some pairs of its own.
    /// </summary>
    public void AlignAhead(MemberList<KmerMatch> matches, ExternalSort<Verdict> verdicts) =>
        run.For(level.Sequences.Length, (worker, number) =>
        {
            var member = level.Sequences[number];
            var found = new List<Verdict>();
            var untried = LikeliestFirst(matches.Of(member))
                .Where(match =>
                    state.Rejected[member]?.Contains(AttemptOf(match)) != true
                    && judges[worker].CanFit(member, match.Centre)
                );
            foreach (var match in untried.Take(mostAttempts).TakeWhile(_ => found is [] or [.., { Identity: < 0 }]))
            {
                found.Add(Verdict.Of(match, Align(match, judges[worker])));
            }

            verdicts.AddRange(CollectionsMarshal.AsSpan(found));
        });

    private static KmerMatch[] LikeliestFirst(ReadOnlySpan<KmerMatch> matches)
    {
        var sorted = matches.ToArray();
        Array.Sort(sorted, KmerMatch.StrongestFirst);
        return sorted;
    }

    private static int AttemptOf(KmerMatch match) => (2 * match.Centre) + (match.Overlay.IsReversed ? 1 : 0);

    /// <summary>
    /// Tries the centres that share the most k-mers first.
    /// A centre that is a member itself stands for its representative.
    /// </summary>
    private Membership? Place(int member, GreedyPass pass, MemberList<Verdict> verdicts, LocalJudge judge)
    {
        var tried = new List<int>(state.Rejected[member] ?? []);
        var limit = tried.Count + mostAttempts;
        var held = (holders[member] ?? []).Select(holder => KmerMatch.Of(member, holder.Sequence, holder.Overlay));
        foreach (var match in held.Concat(LikeliestFirst(state.Matches.Of(member))).TakeWhile(_ => tried.Count < limit))
        {
            var centre = pass[match.Centre];
            var pair = KmerMatch.Of(member, centre.Representative, match.Overlay.Then(centre.Overlay));
            if (
                tried.Contains(AttemptOf(pair))
                || (options.AsPublished && pair.Centre != match.Centre)
                || !judge.CanFit(member, pair.Centre)
            )
            {
                continue;
            }

            if (Attempt(pair, verdicts, judge) is { } membership && level.CanBringFollowers(member, membership, judge))
            {
                return membership;
            }

            tried.Add(AttemptOf(pair));
        }

        state.Rejected[member] = [.. tried];
        return null;
    }

    private Membership? Attempt(KmerMatch pair, MemberList<Verdict> verdicts, LocalJudge judge)
    {
        Interlocked.Increment(ref attempts);
        foreach (var verdict in verdicts.Of(pair.Member))
        {
            if (verdict.IsOn(pair))
            {
                Interlocked.Increment(ref answered);
                return verdict.MembershipOf(pair);
            }
        }

        return Align(pair, judge);
    }

    private Membership? Align(KmerMatch pair, LocalJudge judge) =>
        holders[pair.Member] is not null
        || judge.SharedWords(pair.Member, pair.Centre, pair.Overlay) >= state.Filter!.Value.LeastWords
            ? judge.Test(pair.Member, pair.Centre, pair.Overlay)
            : null;
}
