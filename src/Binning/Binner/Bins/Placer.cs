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
        others = WithoutHopeless(others);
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

    /// <summary>
    /// Most segments of a soil are a read or two that overlap nothing, and weighing each against each of hundreds of
    /// bins would take longer than all else. But the more bins, the less can so little tell them apart. So a size of
    /// lone segments is weighed only if some of a sample of them find a bin.
    /// </summary>
    private int[] WithoutHopeless(int[] segments)
    {
        var profiles = seeds.Profiles;
        var hopeless = segments
            .GroupBy(SizeOf)
            .Where(same => same.Key > 0 && same.Count() > 2 * Tuning.Bins.LoneSegmentsTried && !FindBins([.. same]))
            .Select(same => same.Key)
            .ToHashSet();
        return Array.FindAll(segments, segment => !hopeless.Contains(SizeOf(segment)));

        int SizeOf(int segment) =>
            profiles.LinkEndsOf(segment).IsEmpty && !profiles[segment].IsSolid
                ? (int)Math.Ceiling(profiles[segment].Fragments)
                : 0;
    }

    private bool FindBins(int[] segments)
    {
        var stride = segments.Length / Tuning.Bins.LoneSegmentsTried;
        var seen = model.Seen.OfOthers(seeds, [.. segments.Where((_, i) => i % stride == 0)], run);
        var chances = run.Map([.. Enumerable.Range(0, seen.Count)], row =>
        {
            var own = weigher.Of(seen, row);
            return LogSpace.ToChances(ownership.ByBin(weigher.ScoresOf(own), own))[..bins].Max();
        });
        return chances.Count(chance => chance >= Tuning.Bins.MinConfidence) > Tuning.Bins.MinShareOfLone * seen.Count;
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
