using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Profiles;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;

namespace Bwtbin.Binning.Results;

/// <summary>Says whether each bin looks like one genome, several, or a part. It takes the bins of any method.</summary>
internal sealed class BinAppraiser
{
    /// <summary>Only a few myxobacteria have more.</summary>
    public const double LargestProkaryote = 13_000_000;

    /// <summary>Below this depth a genome falls apart into islands of a few reads each, and many stay out.</summary>
    public const double ShallowDepth = 3;

    // Of a whole genome, even beside a relative, fewer links than this lead into other bins. The count starts from a
    // few that stay inside, so that one or two decide nothing.
    private const double MaxLinksOut = 0.08;
    private const double PriorLinks = 10;
    private const double PriorLinksPerSeed = 0.2;

    // Paralogs give up to a third of one genome's long seeds a homolog in it. Two relatives give most of them one.
    private const double MaxDuplicatedFraction = 0.45;
    private const int MinLengthOfHomolog = 4000;
    private const int MaxCopiesInRelative = 2;

    private readonly Seeds seeds;
    private readonly Lazy<FeatureSpace> space;
    private readonly SmallMolecules molecules;
    private readonly Members seedsOfBins;

    public BinAppraiser(Seeds seeds, Lazy<FeatureSpace> space, Partition bins, RunContext run)
    {
        (this.seeds, this.space) = (seeds, space);
        molecules = new SmallMolecules(seeds);
        BinOfSeeds = new int[seeds.Count];
        run.ForEach(seeds.Count, seed => BinOfSeeds[seed] = seeds.Profiles.BinOf(seeds.SegmentNumbers[seed], bins));
        seedsOfBins = Members.Of(seeds.Count, bins.Count + 1, seed => BinOfSeeds[seed]);
    }

    /// <summary>The bin that holds most of each seed's reads, or 0.</summary>
    public int[] BinOfSeeds { get; }

    public List<BinSummary> WithVerdicts(List<BinSummary> summaries, List<Contig> contigs, RunContext run)
    {
        var circles = contigs.Where(contig => contig.IsCircular).ToLookup(contig => contig.Bin);
        var verdicts = new BinVerdict[summaries.Count];
        run.For(summaries.Count, i =>
            verdicts[i] = VerdictOn(summaries[i], circles[i + 1].Sum(circle => (long)circle.Length))
        );
        return [.. summaries.Zip(verdicts, (summary, verdict) => summary with { Verdict = verdict })];
    }

    private BinVerdict VerdictOn(BinSummary bin, long inCircles)
    {
        List<int> members = [.. seedsOfBins[bin.Bin]];
        return bin.GenomeSize > LargestProkaryote || IsDuplicated(members) || HoldsSeveral(members) ? BinVerdict.Several
            : bin.Depth < ShallowDepth || IsScrap(bin, members, inCircles) || LeadsOut(bin.Bin, members)
                ? BinVerdict.Part
            : BinVerdict.One;
    }

    /// <summary>Relatives that no cut parts still show: much of the bin has a diverged copy in it.</summary>
    private bool IsDuplicated(List<int> members)
    {
        var longSeeds = members.Where(seed => seeds[seed].Length >= MinLengthOfHomolog).ToHashSet();
        var duplicated = longSeeds.Where(seed =>
            seeds.Homologs[seed].Count(longSeeds.Contains) is > 0 and <= MaxCopiesInRelative
        );
        return seeds.LengthOf(duplicated)
            > MaxDuplicatedFraction * Math.Max(2 * GenomeCheck.SmallGenome, seeds.LengthOf(longSeeds));
    }

    /// <summary>Islands may hide a second genome, so the search goes on without them.</summary>
    private bool HoldsSeveral(List<int> members)
    {
        var cuts = members.Count > 0 ? Bisection.Cuts(members, seeds, space.Value).ToList() : [];
        var islands = cuts.Find(cut => cut.IsReal);
        return cuts.Exists(cut => cut.MayPartGenomes)
            || (islands is not null && (HoldsSeveral(islands.One.Members) || HoldsSeveral(islands.Other.Members)));
    }

    private bool IsScrap(BinSummary bin, List<int> members, long inCircles) =>
        bin.GenomeSize < GenomeCheck.SmallGenome
        && Math.Max(inCircles, seeds.LengthOf(members.Where(molecules.Contains))) < bin.GenomeSize / 2.0;

    private bool LeadsOut(int bin, List<int> members)
    {
        var links = members.SelectMany(seed => seeds.Neighbours[seed]).ToList();
        var outward = links
            .Where(link => BinOfSeeds[link.Seed] != bin && BinOfSeeds[link.Seed] > 0)
            .Sum(link => link.Trust);
        return outward
            > MaxLinksOut * (PriorLinks + (PriorLinksPerSeed * members.Count) + links.Sum(link => link.Trust));
    }
}
