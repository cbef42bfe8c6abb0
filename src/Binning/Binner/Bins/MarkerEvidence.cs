using Bwtbin.Binning.Markers;
using Bwtbin.Binning.Tunings;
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
    private readonly double[] ofBacteria = set[Lineage.Bacteria];
    private readonly double[] ofArchaea = set[Lineage.Archaea];

    public static MarkerEvidence Of(Seeds seeds, RunContext run)
    {
        var set = MarkerSet.BuiltIn;
        var markers = set.In(seeds.Count, seed => seeds.Profiles.LettersOf(seeds.SegmentNumbers[seed]), run);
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
    public double ExpectedLength(List<int> seeds) =>
        (Tuning.Bins.TypicalGenome * Copies(seeds)) + (all.LengthOf(seeds) / 3);

    /// <summary>
    /// The fraction of the bases of some clusters that lie in those with hardly any markers. It is large in a sample
    /// of eukaryotes, or where frameshifts hide the genes.
    /// </summary>
    public double FractionWithout(List<List<int>> clusters) =>
        (
            1
            + clusters
                .Where(own => Copies(own) < 2 * Tuning.Bins.InAccessory * all.LengthOf(own) / Tuning.Bins.TypicalGenome)
                .Sum(all.LengthOf)
        ) / (2 + clusters.Sum(all.LengthOf));

    /// <summary>What the number of their markers says for some seeds being accessory genes, and no genome.</summary>
    /// <param name="seeds">The seeds.</param>
    /// <param name="markerless">The chance that a genome shows no more markers than accessory genes do.</param>
    public double LogOddsOfAccessory(List<int> seeds, double markerless)
    {
        var blocks = new NegativeBinomial(
            Tuning.Bins.MarkerBlocks * Copies(seeds),
            Tuning.Bins.MarkerBlocks * all.LengthOf(seeds) / Tuning.Bins.TypicalGenome,
            Tuning.Bins.DensityShape
        );
        var ratio = blocks.LogLikelihood(1) - blocks.LogLikelihood(Tuning.Bins.InAccessory);
        return -LogSpace.Sum(
            Math.Log(1 - markerless) + ratio,
            Math.Log(Math.Max(Tuning.Bins.MinMarkerless, markerless))
        );
    }

    /// <summary>For each marker of a set: about 1 for a whole genome, 0.1 for half of one, and −1.5 for two.</summary>
    public double LogOdds(IEnumerable<int> seeds) =>
        seeds
            .SelectMany(seed => familiesOfSeeds[seed])
            .Where(family => ShareOf(family) > 0)
            .CountBy(family => family)
            .GroupBy(family => set.Families[family.Key].Kind, family => (ShareOf(family.Key), family.Value))
            .Sum(LogOddsOfKind);

    /// <summary>
    /// Whether some seeds have more of a cell's markers than a plasmid, a phage or an organelle does.
    /// </summary>
    public bool AreOfCell(IEnumerable<int> seeds) => Copies(seeds) > Tuning.Bins.MaxInMolecule;

    /// <summary>The sets of markers in some seeds.</summary>
    private double Copies(IEnumerable<int> seeds) => seeds.SelectMany(seed => familiesOfSeeds[seed]).Sum(ShareOf);

    private double ShareOf(int family) => ofBacteria[family] + ofArchaea[family];

    private static double LogOddsOfKind(IEnumerable<(double Share, int Copies)> families)
    {
        var present = Math.Min(1, families.Sum(family => family.Share));
        var copies = families.Sum(family => family.Share * family.Copies);
        var ofGenome =
            -LogSpace.Entropy(present)
            + (present * Math.Log(1 - Tuning.Bins.ChanceOfCopy))
            + ((copies - present) * Math.Log(Tuning.Bins.ChanceOfCopy));
        var ofDraw =
            (copies * (Math.Log(copies) - 1))
            - families.Sum(family => family.Share * SpecialFunctions.FactorialLn(family.Copies));
        return ofGenome - ofDraw;
    }
}
