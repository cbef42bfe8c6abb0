using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Traversal;

namespace Bwtbin.Binning.Kmers;

/// <summary>
/// The paper's choice of k: the largest in a range at which most distinct k-mers of both strands occur twice,
/// so that most hold no sequencing error. If there is none, the k that comes closest.
/// </summary>
/// <param name="K">The length chosen.</param>
/// <param name="RepeatedShare">The fraction of the distinct k-mers that occur at least twice.</param>
public readonly record struct KmerLengthEstimate(int K, double RepeatedShare)
{
    private const double Majority = 0.5;

    /// <summary>Whether most k-mers of this length repeat.</summary>
    public bool HasMajority => RepeatedShare > Majority;

    /// <summary>Chooses from <paramref name="shortest"/> to <paramref name="longest"/>, by one traversal.</summary>
    public static KmerLengthEstimate Of(ReadIndex index, int shortest, int longest, RunContext run)
    {
        var all = ForEachK(index, shortest, longest, index.StartStage(ReadIndex.NeedToQuery(index.Summary), run));
        return all.Exists(estimate => estimate.HasMajority)
            ? all.FindLast(estimate => estimate.HasMajority)
            : all.MaxBy(estimate => estimate.RepeatedShare);
    }

    internal static List<KmerLengthEstimate> ForEachK(ReadIndex index, int shortest, int longest, RunContext run)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(shortest);
        ArgumentOutOfRangeException.ThrowIfLessThan(longest, shortest);
        longest = Math.Min(longest, index.Summary.LongestRead);
        if (longest < shortest)
        {
            return [new KmerLengthEstimate(shortest, 0)];
        }

        var tallies = index.Traverse(() => new Tally(new long[longest], new long[longest]), longest - 1, run);
        var estimates = new List<KmerLengthEstimate>();
        long prefixes = 1,
            repeated = 1;
        for (var k = 1; k <= longest; k++)
        {
            prefixes += tallies.Sum(tally => tally.Branches[k - 1]);
            repeated += tallies.Sum(tally => tally.RepeatsGained[k - 1]);
            if (k >= shortest)
            {
                // Each suffix that is shorter than k has been counted as a prefix of its own.
                var positions = 2 * index.Catalog.KmerPositions(k);
                var distinct = prefixes - (index.Summary.Rows - positions);
                estimates.Add(new KmerLengthEstimate(k, positions == 0 ? 0 : (double)repeated / distinct));
            }
        }

        return estimates;
    }

    /// <summary>
    /// Only at a node does one string become several, so the nodes of each depth say how the totals change.
    /// </summary>
    private readonly record struct Tally(long[] Branches, long[] RepeatsGained) : ISuffixLinkVisitor
    {
        public void Expect(int depth, long row) { }

        public void VisitNode(SuffixNode node) => RepeatsGained[node.Depth] += node.RepeatedExtensions - 1;

        public void VisitBranches(int depth, long row, ulong branches, ulong runStarts) =>
            Branches[depth] += Word.Ones(branches);
    }
}
