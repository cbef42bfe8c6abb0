using System.Numerics;
using System.Runtime.InteropServices;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;

namespace Bwtbin.Binning.Groups;

/// <summary>How far the pair that a read starts can be believed.</summary>
internal enum PairTrust : byte
{
    /// <summary>It is no pair, or is as likely to be a chimera as not.</summary>
    None,

    /// <summary>Nothing bears it out, but at its depth that is so for many true pairs.</summary>
    Plausible,

    /// <summary>Overlaps or other pairs bear it out, or the depth is too low to expect that.</summary>
    Confirmed,
}

/// <summary>
/// Some pairs in a thousand are chimeras of two molecules, which is enough to tie all genomes together.
/// This tells them apart.
/// </summary>
internal sealed class MateCheck
{
    // More than a chimera and its PCR duplicates are likely to be.
    private const int AgreeingPairs = 4;

    // Below this depth reads have little but their mates to hold them together, and a chimera drags few others along.
    private const double SparseDepth = 4;

    // From this depth on every true pair is borne out, so those that are not give the rate of chimeras.
    private const int FullDepth = 16;

    // That rate starts from a typical library's, with the weight of this many pairs.
    private const double TypicalChimeraRate = 0.002;
    private const double PriorPairs = 2000;
    private const double LeastOdds = 10;
    private const int DepthClasses = 32;

    private readonly Partition groups;
    private readonly Stretch[] stretches;
    private readonly Dictionary<Pair, int> support = [];

    private MateCheck(Partition groups, Stretch[] stretches, IEnumerable<int> firstMates)
    {
        this.groups = groups;
        this.stretches = stretches;
        foreach (
            var pair in firstMates.Select(read => GroupsOf(read, read + 1)).Where(pair => pair.First != pair.Second)
        )
        {
            CollectionsMarshal.GetValueRefOrAddDefault(support, pair, out _)++;
        }
    }

    /// <summary>Judges each pair by groups that were grown without mates.</summary>
    public static PairTrust[] Judge(ReadEvidence evidence, RunContext run)
    {
        var (catalog, depths, _, overlaps, scale) = evidence;
        var trust = new PairTrust[catalog.Count];
        var firstMates = Enumerable.Range(0, catalog.Count).Where(read => catalog.StartsPair[read]);
        if (!firstMates.Any())
        {
            return trust;
        }

        var groups = GroupGrower.Grow(evidence, trust, run);
        var check = new MateCheck(groups, ReadGraph.StretchesOf(groups, catalog, depths), firstMates);
        overlaps.ForEachAcross(groups, check.Confirm, run);

        // A pair with a mate in a small group can do little harm, and that mate needs it.
        var pairs = new double[DepthClasses];
        var bridges = new double[DepthClasses];
        foreach (var read in firstMates)
        {
            var pair = check.GroupsOf(read, read + 1);
            trust[read] =
                pair.First == pair.Second || check.support[pair] >= AgreeingPairs || check.DepthOf(read) < SparseDepth
                    ? PairTrust.Confirmed
                : Math.Min(check.stretches[pair.First].Span, check.stretches[pair.Second].Span) < scale.GroupSpan
                    ? PairTrust.Plausible
                : PairTrust.None;
            pairs[check.DepthClassOf(read)]++;
            bridges[check.DepthClassOf(read)] += trust[read] == PairTrust.None ? 1 : 0;
        }

        var deep = BitOperations.Log2(FullDepth);
        var chimeraRate =
            (bridges.Skip(deep).Sum() + (TypicalChimeraRate * PriorPairs)) / (pairs.Skip(deep).Sum() + PriorPairs);
        foreach (var read in firstMates.Where(read => trust[read] == PairTrust.None))
        {
            var depthClass = check.DepthClassOf(read);
            trust[read] =
                bridges[depthClass] >= LeastOdds * chimeraRate * pairs[depthClass]
                    ? PairTrust.Plausible
                    : PairTrust.None;
        }

        return trust;
    }

    private Pair GroupsOf(int first, int second) => Pair.Ordered(groups.Labels[first] - 1, groups.Labels[second] - 1);

    private double DepthOf(int firstMate) =>
        Math.Max(stretches[groups.Labels[firstMate] - 1].Depth, stretches[groups.Labels[firstMate + 1] - 1].Depth);

    private int DepthClassOf(int firstMate) => BitOperations.Log2((uint)DepthOf(firstMate));

    private void Confirm(int first, int second, int length)
    {
        if (GroupsOf(first, second) is var pair && support.ContainsKey(pair))
        {
            support[pair] = AgreeingPairs;
        }
    }
}
