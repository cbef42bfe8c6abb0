using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Bins;

/// <summary>Places segments in some given bins, each by its own evidence and that of its neighbours.</summary>
internal sealed class Placer
{
    private readonly Model model;
    private readonly Seeds seeds;
    private readonly int bins;
    private readonly RunContext run;
    private readonly Weigher weigher;
    private readonly Ownership ownership;

    public Placer(Model model, Genomes genomes, RunContext run)
    {
        (this.model, seeds, bins, this.run) = (model, model.Seeds, genomes.Bins.Count, run);
        weigher = new Weigher(model, [.. genomes.Bins, .. genomes.Accessory]);
        ownership = new Ownership(genomes, model, weigher, run);
    }

    /// <summary>By seed, its place. Short segments and the background take no part.</summary>
    public Placement[] PlaceSeeds()
    {
        var places = Propagate(OfSeeds());
        return Array.ConvertAll(seeds.SegmentNumbers, segment => places[segment]);
    }

    /// <summary>By segment, its place.</summary>
    /// <param name="staying">The seeds that stay in their bins, whatever speaks against that.</param>
    public Placement[] PlaceAll(IEnumerable<int> staying)
    {
        var profiles = seeds.Profiles;
        int[] others = [.. Enumerable.Range(0, profiles.Count).Where(IsWeighed)];
        weigher.FitTo(others, run);
        var evidence = OfSeeds();
        run.ForRanges(others.Length, RunContext.ItemsPerTask, (first, end) =>
        {
            run.Report("weighing short segments", first, others.Length);
            var seen = model.Seen.OfOthers(seeds, others[(int)first..(int)end], run with { Threads = 1 });
            for (var row = 0; row < seen.Count; row++)
            {
                evidence[seen.Segments[row]] = EvidenceOf(weigher.Of(seen, row), seen.Depths[row]);
            }
        });
        foreach (var seed in staying)
        {
            evidence[seeds.SegmentNumbers[seed]] = Evidence.Certain(weigher.ClusterOf(seed));
        }

        return Propagate(evidence);

        bool IsWeighed(int segment) =>
            seeds.OfSegment[segment] < 0
            && profiles[segment].Bases > 0
            && (
                !profiles.LinkEndsOf(segment).IsEmpty
                || profiles[segment].Depth <= Tuning.Bins.ArtefactCopies * Math.Exp(weigher.MaxLogDepth)
            );
    }

    private Evidence?[] OfSeeds()
    {
        var evidence = new Evidence?[seeds.Profiles.Count];
        run.ForEach(seeds.Count, seed =>
            evidence[seeds.SegmentNumbers[seed]] = EvidenceOf(weigher.OfSeed(seed), model.Seen.Depths[seed])
        );
        return evidence;
    }

    /// <summary>A repeat that is deeper than any genome is shared, so its depth and samples say little too.</summary>
    private Evidence EvidenceOf(Likelihoods seen, DepthModel depth)
    {
        var scores = ownership.ByBin(weigher.ScoresOf(seen), seen);
        var isShared = seen.Weight < 1 && depth.LogDepth > weigher.MaxLogDepth;
        return Evidence.OfLogChances(isShared ? Array.ConvertAll(scores, score => seen.Weight * score) : scores);
    }

    /// <summary>An island's seeds lie between forks, and may fit another genome well. Its flanks know better.</summary>
    private Placement[] Propagate(Evidence?[] evidence) =>
        new BeliefPropagation(seeds.Profiles, model.Couplings.LogOdds, bins, run).Place(evidence, segment =>
            seeds.OfSegment[segment] >= 0
            && (!seeds.Profiles.IsAtFork(segment) || seeds.Profiles.HasLink(segment, LinkKind.Adjacent))
        );
}
