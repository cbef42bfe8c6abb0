using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;

namespace Bwtbin.Binning.Layout;

/// <summary>The parts that long reads fall into once chimeras are cut, and the overlaps between those.</summary>
internal sealed class ReadOverlaps
{
    private readonly List<ReadPart> parts = [];
    private readonly int[] firstParts;
    private readonly float[] qualities;
    private readonly double usualQuality;
    private readonly int k;
    private readonly Stored<Chain> chains;

    /// <param name="reads">The longest first.</param>
    /// <param name="table">Their k-mers.</param>
    /// <param name="moleculeOf">Two readings of one molecule do not bear each other out.</param>
    /// <param name="isOfOneStrain">Other chains still show what is a chimera, but make no overlap.</param>
    /// <param name="scope">Holds the overlaps, which take half a buffer budget, and beyond that wait on disk.</param>
    /// <param name="run">How to run.</param>
    public ReadOverlaps(
        Texts reads,
        KmerDirectory table,
        Func<int, int> moleculeOf,
        Func<Chain, bool> isOfOneStrain,
        DisposalScope scope,
        RunContext run
    )
    {
        (firstParts, qualities, k) = (new int[reads.Count + 1], new float[reads.Count], table.Sampling.K);
        using var kept = new Spool<Chain>(run.Memory.BufferBudget / 2, run.Memory.TempFolder);
        foreach (var (read, own) in ChainFinder.ForEach(table, reads, Examine, "overlapping long reads", run).Index())
        {
            parts.AddRange(own.Parts.Select(bases => new ReadPart(read, bases)));
            firstParts[read + 1] = parts.Count;
            kept.AddRange(own.Chains);
        }

        chains = kept.Finish(scope);
        usualQuality = Scatter.Median(
            qualities.Where(quality => quality > 0).Select(quality => ((double)quality, 1.0)).DefaultIfEmpty((1, 1))
        );

        (List<Interval> Parts, Chain[] Chains) Examine(int read, List<Chain> found)
        {
            found.RemoveAll(chain => chain.Target == read);
            var others = found.FindAll(chain => moleculeOf(chain.Target) != moleculeOf(read));
            var own = ChimeraCutter.Parts(reads.Lengths[read], others, reads.Lengths);
            qualities[read] = (float)Scatter.Median(
                found.Select(chain => ((double)chain.Shared, (double)chain.Score)).DefaultIfEmpty((0, 1))
            );
            return (own, [.. own.SelectMany(part => AtEnds(part, found, reads.Lengths, isOfOneStrain))]);
        }
    }

    /// <summary>In the order of their reads, which they number as the table does.</summary>
    public List<ReadPart> Parts => parts;

    /// <summary>
    /// The chains that run to the end of a part on both sides. They number the parts, and count from their starts.
    /// </summary>
    public IEnumerable<Chain> All()
    {
        foreach (var chain in chains.Each().Where(IsOfOneSpecies))
        {
            if (InPart(chain)?.Swapped is { } half && InPart(half)?.Swapped is { } overlap)
            {
                var (query, target) = (Whole(overlap.Query), Whole(overlap.Target));
                if (!overlap.Forks(isRight: false, query, target) && !overlap.Forks(isRight: true, query, target))
                {
                    yield return overlap;
                }
            }
        }
    }

    /// <summary>
    /// The chains whose targets go on past one end of a part, or both. The others' own lists have the rest.
    /// </summary>
    private static IEnumerable<Chain> AtEnds(Interval part, List<Chain> chains, int[] lengths, Func<Chain, bool> isKept)
    {
        var inside = chains.Select(chain => chain.Within(part)).OfType<Chain>().OrderByDescending(chain => chain.Score);
        return Past(isRight: false).Union(Past(isRight: true));

        IEnumerable<Chain> Past(bool isRight) =>
            inside
                .Where(chain =>
                    chain.Beyond(isRight, part, new Interval(0, lengths[chain.Target])) is var beyond
                    && beyond.Query <= Math.Min(chain.Slack, beyond.Target)
                )
                .Where(isKept)
                .Take(Tuning.Layout.OverlapsPerEnd);
    }

    private Interval Whole(int part) => new(0, parts[part].Length);

    /// <summary>A read's quality is the share of k-mers that it has in common with its usual neighbour.</summary>
    private bool IsOfOneSpecies(Chain chain)
    {
        var expected = Math.Min(1, qualities[chain.Query] * qualities[chain.Target] / usualQuality);
        var luck = 1 + (2 / Math.Sqrt((double)Math.Max(k, chain.Score) / k));
        return chain.Shared * luck >= Tuning.Layout.MinRelativeShare * expected;
    }

    /// <summary>A chain as far as it lies in one part of its query: the part that has most of it.</summary>
    private Chain? InPart(Chain chain)
    {
        var best = firstParts[chain.Query];
        for (var part = best + 1; part < firstParts[chain.Query + 1]; part++)
        {
            best = Common(part) > Common(best) ? part : best;
        }

        var bases = parts[best].Bases;
        return chain.Within(bases) is { } inside
            ? inside with { Query = best, OnQuery = new Pose(-bases.Start, isReverse: false).Of(inside.OnQuery) }
            : null;

        int Common(int part) => chain.OnQuery.Within(parts[part].Bases).Length;
    }
}
