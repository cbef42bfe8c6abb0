using System.Runtime.InteropServices;
using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Groups;
using Bwtbin.Index.Grouping;

namespace Bwtbin.Binning.Chains;

/// <summary>
/// Strings groups into chains, which are long enough to have a composition. A stretch of genome has two ends,
/// so a link is trusted only if it is among the two strongest of both its groups.
/// </summary>
internal sealed class ChainBuilder
{
    /// <summary>Under the smallest free-living genome, and over nearly every phage, plasmid and organelle.</summary>
    public const double SmallGenome = 400_000;

    /// <summary>From this strength a link is a real adjacency, be it through a repeat.</summary>
    public const float SolidStrength = 0.15f;

    // About a single overlap of a third of a read.
    private const float LeastUniqueStrength = 0.03f;

    // Two chains stay apart once both are this long.
    // A wrong link then costs little, and the links left over test the clusters.
    private const double FullSpan = 5_000;

    // At this depth of intact k-mers a genome has no gap in 10⁶ bases (Lander and Waterman 1988), so a piece that links
    // to nothing is a whole molecule.
    private const double GaplessDepth = 20;
    private const float LargestMolecule = 250_000;

    // Groups overlap like tiles, so a group's two best links may lie on one side. Those of a short chain rarely do.
    private const int Passes = 3;

    private const double DepthSigmas = 3;

    private readonly ReadGraph graph;
    private readonly Stretch[] groups;
    private readonly Stretch[] chains;
    private readonly DisjointSets sets;

    private ChainBuilder(ReadGraph graph, Stretch[] groups)
    {
        this.graph = graph;
        this.groups = groups;
        chains = [.. groups];
        sets = new DisjointSets(groups.Length);
    }

    /// <summary>Each group's chain, the links between chains, and the chains that are whole small molecules.</summary>
    public static (Partition Chains, ChainLink[] Links, bool[] IsWhole) Build(ReadGraph graph, Stretch[] groups)
    {
        var builder = new ChainBuilder(graph, groups);
        var inMolecule = builder.JoinSmallMolecules();
        for (var pass = 0; pass < Passes; pass++)
        {
            builder.JoinNeighbours();
        }

        var chains = Partition.ByFirstRead(groups.Length, groups.Length, builder.sets.Find);
        var isWhole = new bool[chains.Count];
        for (var group = 0; group < groups.Length; group++)
        {
            isWhole[chains.Labels[group] - 1] |= inMolecule[group];
        }

        return (
            chains,
            [
                .. builder
                    .Links()
                    .Select(link =>
                        link with
                        {
                            First = chains.Labels[link.First] - 1,
                            Second = chains.Labels[link.Second] - 1,
                        }
                    ),
            ],
            isWhole
        );
    }

    /// <summary>
    /// Makes one chain of each small, deep piece that is linked to nothing else, however uneven its depth.
    /// </summary>
    private bool[] JoinSmallMolecules()
    {
        var pieces = new DisjointSets(groups.Length);
        foreach (var link in graph.Links.Where(link => link.Strength >= SolidStrength))
        {
            // A few stray reads, such as chimeras, may touch two genomes: they follow later.
            if (Math.Min(groups[link.First].Span, groups[link.Second].Span) >= graph.Scale.ReadLength)
            {
                pieces.Union(link.First, link.Second);
            }
        }

        var totals = new Stretch[groups.Length];
        for (var group = 0; group < groups.Length; group++)
        {
            totals[pieces.Find(group)] += groups[group];
        }

        var inMolecule = new bool[groups.Length];
        for (var group = 0; group < groups.Length; group++)
        {
            if (
                totals[pieces.Find(group)] is { Span: >= Chain.AnchorSpan and < LargestMolecule } total
                && total.Depth * (1 - (graph.Scale.K / graph.Scale.ReadLength)) * graph.Survey.Depths.IntactShare
                    >= GaplessDepth
            )
            {
                inMolecule[group] = true;
                Join(sets.Find(group), sets.Find(pieces.Find(group)));
            }
        }

        return inMolecule;
    }

    private void JoinNeighbours()
    {
        foreach (var link in Links().Where(link => link.IsTrusted))
        {
            var one = sets.Find(link.First);
            var other = sets.Find(link.Second);
            if (Math.Min(chains[one].Span, chains[other].Span) < FullSpan)
            {
                Join(one, other);
            }
        }
    }

    private void Join(int one, int other)
    {
        if (one != other)
        {
            chains[sets.Union(one, other)] = chains[one] + chains[other];
        }
    }

    /// <summary>The links between the chains as they stand, named by their roots, the strongest first.</summary>
    private ChainLink[] Links()
    {
        var sums = new Dictionary<Pair, (float All, float Unique)>();
        foreach (var link in graph.Links)
        {
            if (Pair.Ordered(sets.Find(link.First), sets.Find(link.Second)) is var pair && pair.First != pair.Second)
            {
                ref var sum = ref CollectionsMarshal.GetValueRefOrAddDefault(sums, pair, out _);
                sum = (Math.Max(sum.All, link.Strength), Math.Max(sum.Unique, link.UniqueStrength));
            }
        }

        var ordered = sums.OrderBy(link => (-link.Value.Unique, link.Key.Key)).ToList();
        var candidates = ordered
            .FindAll(link =>
                link.Value.Unique >= LeastUniqueStrength
                && Math.Min(chains[link.Key.First].Span, chains[link.Key.Second].Span) >= graph.Scale.GroupSpan
            )
            .ConvertAll(link => link.Key);

        // How uneven this library is shows between the likeliest neighbours, nearly all of which are true ones.
        var unevenness = Math.Max(
            1,
            Scatter.Median(TwoBestOfBoth(candidates).Select(pair => (DepthGap(pair), 1.0))) / Scatter.MedianOfSquare
        );
        var trusted = TwoBestOfBoth(candidates.Where(pair => DepthGap(pair) <= DepthSigmas * DepthSigmas * unevenness))
            .ToHashSet();
        return
        [
            .. ordered.Select(link => new ChainLink(
                link.Key.First,
                link.Key.Second,
                link.Value.All,
                trusted.Contains(link.Key)
            )),
        ];
    }

    private List<Pair> TwoBestOfBoth(IEnumerable<Pair> bestFirst)
    {
        var ends = new int[chains.Length];
        return [.. bestFirst.Where(pair => (ends[pair.First]++ < 2) & (ends[pair.Second]++ < 2))];
    }

    /// <summary>
    /// The squared difference in log depth, over what an even library would give. Mates double the sampling variance.
    /// </summary>
    private double DepthGap(Pair pair)
    {
        var one = chains[pair.First];
        var other = chains[pair.Second];
        var length = graph.Scale.ReadLength;
        return Math.Pow(Math.Log(one.Depth / other.Depth), 2)
            / (
                2
                * (
                    (Scatter.LeastDeviation * Scatter.LeastDeviation)
                    + one.SamplingVariance(length)
                    + other.SamplingVariance(length)
                )
            );
    }
}
