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
    LocalVerifier[] verifiers,
    RunContext run
)
{
    // With so many at most for each sequence and pass, time stays linear.
    // At a high identity most are settled by shared q-grams alone, which pays for more.
    private const int MaxCloseAttempts = 16;
    private const int MaxLooseAttempts = 6;

    private readonly List<Holder>?[] holders = FragmentSearch.Holders(level, run);
    private readonly int maxAttempts =
        level.MinIdentity >= LinclustPlan.HighIdentity ? MaxCloseAttempts : MaxLooseAttempts;
    private long attempts;
    private long answered;

    /// <summary>The pairs tried so far, and those of them that had an alignment result already.</summary>
    public (long All, long Answered) Attempts => (attempts, answered);

    /// <summary>Ends a pass. An alignment result saves an alignment, and changes nothing else.</summary>
    public void PlaceAll(MemberList<AlignmentResult> outcomes)
    {
        var pass = new GreedyPass(level.Database.Count, "aligning", run);
        pass.Place(level.Sequences, 0, level.Sequences.Length, (worker, number) =>
        {
            var member = level.Sequences[number];
            var stays =
                state.Placed?[member].Representative is { } old && old != member && pass[old].Representative == old;
            return stays ? state.Placed![member] : Place(member, pass, outcomes, verifiers[worker]);
        });
        state.Placed = pass.Memberships;
        state.Passes++;
    }

    /// <summary>
    /// Aligns each member with its centres ahead of the greedy step, up to the first that passes.
    /// Which centres will be representatives is not known yet, so that step is left some pairs of its own.
    /// </summary>
    public void AlignAhead(MemberList<KmerMatch> matches, ExternalSort<AlignmentResult> outcomes) =>
        run.For(level.Sequences.Length, (worker, number) =>
        {
            var member = level.Sequences[number];
            var found = new List<AlignmentResult>();
            var untried = LikeliestFirst(matches.Of(member))
                .Where(match =>
                    state.Rejected[member]?.Contains(AttemptOf(match)) != true
                    && verifiers[worker].CanFit(member, match.Centre)
                );
            foreach (var match in untried.Take(maxAttempts).TakeWhile(_ => found is [] or [.., { Identity: < 0 }]))
            {
                found.Add(AlignmentResult.Of(match, Align(match, verifiers[worker])));
            }

            outcomes.AddRange(CollectionsMarshal.AsSpan(found));
        });

    private static KmerMatch[] LikeliestFirst(ReadOnlySpan<KmerMatch> matches)
    {
        var sorted = matches.ToArray();
        Array.Sort(sorted, KmerMatch.StrongestFirst);
        return sorted;
    }

    private static int AttemptOf(KmerMatch match) => (2 * match.Centre) + (match.Diagonal.IsReversed ? 1 : 0);

    /// <summary>
    /// Tries the centres that share the most k-mers first.
    /// A centre that is a member itself stands for its representative.
    /// </summary>
    private Membership? Place(int member, GreedyPass pass, MemberList<AlignmentResult> outcomes, LocalVerifier verifier)
    {
        var tried = new List<int>(state.Rejected[member] ?? []);
        var limit = tried.Count + maxAttempts;
        var held = (holders[member] ?? []).Select(holder => KmerMatch.Of(member, holder.Sequence, holder.Diagonal));
        foreach (var match in held.Concat(LikeliestFirst(state.Matches.Of(member))).TakeWhile(_ => tried.Count < limit))
        {
            var centre = pass[match.Centre];
            var pair = KmerMatch.Of(member, centre.Representative, match.Diagonal.Then(centre.Diagonal));
            if (
                tried.Contains(AttemptOf(pair))
                || (options.AsPublished && pair.Centre != match.Centre)
                || !verifier.CanFit(member, pair.Centre)
            )
            {
                continue;
            }

            if (
                Attempt(pair, outcomes, verifier) is { } membership
                && level.CanBringFollowers(member, membership, verifier)
            )
            {
                return membership;
            }

            tried.Add(AttemptOf(pair));
        }

        state.Rejected[member] = [.. tried];
        return null;
    }

    private Membership? Attempt(KmerMatch pair, MemberList<AlignmentResult> outcomes, LocalVerifier verifier)
    {
        Interlocked.Increment(ref attempts);
        foreach (var outcome in outcomes.Of(pair.Member))
        {
            if (outcome.IsOn(pair))
            {
                Interlocked.Increment(ref answered);
                return outcome.MembershipOf(pair);
            }
        }

        return Align(pair, verifier);
    }

    private Membership? Align(KmerMatch pair, LocalVerifier verifier) =>
        holders[pair.Member] is not null
        || verifier.SharedQGrams(pair.Member, pair.Centre, pair.Diagonal) >= state.Filter!.Value.MinQGrams
            ? verifier.Test(pair.Member, pair.Centre, pair.Diagonal)
            : null;
}
