using Bwtbin.Binning.Markers;
using Bwtbin.Binning.Profiles;
using Bwtbin.Index.Execution;
using MathNet.Numerics;

namespace Bwtbin.Binning.Bins;

/// <summary>
/// What single-copy markers say of some seeds being one genome. In a genome each is there once or not at all; in a
/// random draw from many genomes its copies are Poisson. The evidence is the log ratio of those two likelihoods, so it
/// is 0 where there are no markers.
/// </summary>
/// <param name="all">The seeds.</param>
/// <param name="familiesOfSeeds">The families whose middle column lies in each seed.</param>
/// <param name="set">The families.</param>
internal sealed class MarkerEvidence(Seeds all, int[][] familiesOfSeeds, MarkerSet set)
{
    // The chance that a marker has one more copy in a good bin, by duplication or by a misplaced segment.
    private const double ChanceOfCopy = 0.06;

    // A set of markers comes in about so many blocks, over so many bases. Their density varies as a gamma distribution
    // of this shape, and is this fraction as high among accessory genes.
    private const double Blocks = 40;
    private const double TypicalGenome = 3_500_000;
    private const double DensityShape = 4;
    private const double InAccessory = 0.12;

    // Any sample may hold a eukaryote or a giant virus.
    private const double MinMarkerless = 0.01;

    public static MarkerEvidence Of(Seeds seeds, RunContext run)
    {
        var set = MarkerSet.BuiltIn;
        var markers = set.In(seeds.Count, seed => seeds.Profiles.Sequences.LettersOf(seeds.SegmentNumbers[seed]), run);
        return new(
            seeds,
            Array.ConvertAll(markers, own => own.Where(HasMiddle).Select(one => one.Family).ToArray()),
            set
        );

        bool HasMiddle(Marker marker) =>
            set.Families[marker.Family].Profile.Length / 2 is var middle
            && marker.Columns.Start <= middle
            && middle < marker.Columns.End;
    }

    /// <summary>The length that some seeds' markers stand for, and for those with none a third of their own.</summary>
    public double ExpectedLength(List<int> seeds) => (TypicalGenome * Copies(seeds)) + (all.LengthOf(seeds) / 3);

    /// <summary>
    /// The fraction of the bases of some clusters that lie in those with hardly any markers. It is large in a sample
    /// of eukaryotes, or where frameshifts hide the genes.
    /// </summary>
    public double FractionWithout(List<List<int>> clusters) =>
        (1 + clusters.Where(own => Copies(own) < 2 * InAccessory * all.LengthOf(own) / TypicalGenome).Sum(all.LengthOf))
        / (2 + clusters.Sum(all.LengthOf));

    /// <summary>What the number of their markers says for some seeds being accessory genes, and no genome.</summary>
    /// <param name="seeds">The seeds.</param>
    /// <param name="markerless">The chance that a genome shows no more markers than accessory genes do.</param>
    public double LogOddsOfAccessory(List<int> seeds, double markerless)
    {
        var blocks = new NegativeBinomial(
            Blocks * Copies(seeds),
            Blocks * all.LengthOf(seeds) / TypicalGenome,
            DensityShape
        );
        var ratio = blocks.LogLikelihood(1) - blocks.LogLikelihood(InAccessory);
        return -LogSpace.Sum(Math.Log(1 - markerless) + ratio, Math.Log(Math.Max(MinMarkerless, markerless)));
    }

    /// <summary>For each marker of a set: about 1 for a whole genome, 0.1 for half of one, and −1.5 for two.</summary>
    public double LogOdds(IEnumerable<int> seeds) =>
        seeds
            .SelectMany(seed => familiesOfSeeds[seed])
            .CountBy(family => family)
            .GroupBy(family => set.Families[family.Key].Kind, family => (ShareOf(family.Key), family.Value))
            .Sum(LogOddsOfKind);

    /// <summary>The sets of markers in some seeds.</summary>
    private double Copies(List<int> seeds) => seeds.SelectMany(seed => familiesOfSeeds[seed]).Sum(ShareOf);

    private double ShareOf(int family) => set.Bacterial[family] + set.Archaeal[family];

    private static double LogOddsOfKind(IEnumerable<(double Share, int Copies)> families)
    {
        var present = Math.Min(1, families.Sum(family => family.Share));
        var copies = families.Sum(family => family.Share * family.Copies);
        var ofGenome =
            -LogSpace.Entropy(present)
            + (present * Math.Log(1 - ChanceOfCopy))
            + ((copies - present) * Math.Log(ChanceOfCopy));
        var ofDraw =
            (copies * (Math.Log(copies) - 1))
            - families.Sum(family => family.Share * SpecialFunctions.FactorialLn(family.Copies));
        return ofGenome - ofDraw;
    }
}
