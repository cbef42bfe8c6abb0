using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Genes;
using Bwtbin.Binning.Markers;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Results;

/// <summary>
/// Grades each bin, and says whether it looks like one genome, several, or a part. Markers decide where they apply.
/// Elsewhere the bin is set beside the genomes that the seeds show, so it may come from any method.
/// </summary>
internal sealed class BinAppraiser
{
    /// <summary>Below this depth a genome falls apart into groups of a few reads each, and many stay out.</summary>
    public const double ShallowDepth = 3;

    // The percentages from which a bin is a whole genome, and has a good part of a second one.
    private const double MinCompleteness = 75;
    private const double MaxContamination = 20;

    // Paralogs give up to a third of one genome's long seeds a homolog in it. Two relatives give most of them one.
    private const double MaxDuplicatedFraction = 0.45;
    private const int MaxCopiesInRelative = 2;

    private readonly Model model;

    private readonly ILookup<int, int> seedsOfBins;

    // By bin, the percentage that it has of each genome, with the length of that genome's seeds.
    private readonly ILookup<int, (double Percent, double Length)> shares;

    public BinAppraiser(Model model, Genomes genomes, Func<int, int> binOfSegment, RunContext run)
    {
        this.model = model;
        var seeds = model.Seeds;
        BinOfSeeds = new int[seeds.Count];
        run.ForEach(seeds.Count, seed => BinOfSeeds[seed] = binOfSegment(seeds.SegmentNumbers[seed]));
        seedsOfBins = Enumerable.Range(0, seeds.Count).ToLookup(seed => BinOfSeeds[seed]);
        shares = (
            from genome in genomes.Bins
            let length = seeds.LengthOf(genome)
            from part in genome.GroupBy(seed => BinOfSeeds[seed])
            select (Bin: part.Key, Share: (100 * seeds.LengthOf(part) / length, length))
        ).ToLookup(part => part.Bin, part => part.Share);
    }

    /// <summary>The bin that holds most of each seed's reads, or 0.</summary>
    public int[] BinOfSeeds { get; }

    /// <summary>Annotates some genomes, and gives each contig its genes. Those of no bin are a mixture.</summary>
    public static Annotation[] Annotate(List<List<Contig>> genomes, RunContext run)
    {
        var annotations = Annotator.Of(
            genomes.ConvertAll(own => new Genome(own.ConvertAll(contig => contig.Named))
            {
                IsMixture = own is [{ Bin: 0 }, ..],
            }),
            grades: true,
            run
        );
        foreach (var (contig, genes) in genomes.SelectMany(own => own).Zip(annotations.SelectMany(own => own.Genes)))
        {
            contig.Genes = genes;
        }

        return annotations;
    }

    public List<BinSummary> Appraise(List<BinSummary> summaries, List<Contig> contigs, RunContext run)
    {
        var byBin = contigs.ToLookup(contig => contig.Bin);
        var annotations = Annotate(
            [.. Enumerable.Range(0, summaries.Count + 1).Select(bin => byBin[bin].ToList())],
            run
        );
        var hasTwo = new bool[summaries.Count];
        run.For(hasTwo.Length, i => hasTwo[i] = MixedComposition.IsIn(byBin[i + 1].Select(contig => contig.Bases)));
        return summaries.ConvertAll(bin =>
        {
            var inLongContigs = byBin[bin.Bin]
                .Sum(contig => contig.Length >= MarkerSet.LongContig ? (long)contig.Length : 0);
            var grade = annotations[bin.Bin].Grade;
            return bin with
            {
                Grade = grade,
                Annotation = annotations[bin.Bin],
                Verdict = hasTwo[bin.Bin - 1] ? BinVerdict.Several : VerdictOn(bin, grade, inLongContigs),
            };
        });
    }

    private BinVerdict VerdictOn(BinSummary bin, Grade grade, long inLongContigs)
    {
        var isSeveral = grade.Contamination > MaxContamination || HoldsSeveral(bin, isGraded: grade.Contamination >= 0);
        var isPart = grade.Completeness is { } completeness
            ? completeness < MinCompleteness
            : grade.Kind != GenomeKind.Element
                && (100.0 * inLongContigs < MinCompleteness * bin.GenomeSize || IsPart(bin));
        return isSeveral ? BinVerdict.Several
            : isPart ? BinVerdict.Part
            : BinVerdict.One;
    }

    private bool HoldsSeveral(BinSummary bin, bool isGraded)
    {
        var held = shares[bin.Bin].Where(share => share.Percent > 50).Select(share => share.Length).ToList();
        var large = held.Count(length => length > MaxContamination / 100 * held.Max());
        return bin.GenomeSize > Divider.LargestProkaryote || (!isGraded && (large > 1 || IsDuplicated(bin.Bin)));
    }

    /// <summary>Nothing tells a small molecule that is not closed from a piece of a genome.</summary>
    private bool IsPart(BinSummary bin) =>
        bin.Depth < ShallowDepth
        || bin.GenomeSize < Genomes.SmallGenome
        || !shares[bin.Bin].Any(share => share.Percent >= MinCompleteness);

    /// <summary>
    /// Relatives that the score could not part still show: much of the bin has a diverged copy in it.
    /// </summary>
    private bool IsDuplicated(int bin)
    {
        var longSeeds = seedsOfBins[bin]
            .Where(seed => model.Seeds[seed].Length >= Tuning.Bins.MinHomologSegment)
            .ToList();
        var duplicated = longSeeds.Where(seed =>
            model.Couplings.Neighbours[seed].Count(other => other.LogOdds < 0 && BinOfSeeds[other.Seed] == bin)
                is > 0 and <= MaxCopiesInRelative
        );
        return model.Seeds.LengthOf(duplicated)
            > MaxDuplicatedFraction * Math.Max(2 * Genomes.SmallGenome, model.Seeds.LengthOf(longSeeds));
    }
}
