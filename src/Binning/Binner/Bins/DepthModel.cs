using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Bins;

/// <summary>
/// The chance of a segment's fragments, for any depth of its genome. Most of a genome lies near that depth. Genes that
/// only one strain has lie below it, repeats far above, and a read with many errors lies alone at any depth.
/// </summary>
internal readonly struct DepthModel
{
    private readonly NegativeBinomial usual;
    private readonly NegativeBinomial strain;
    private readonly NegativeBinomial repeat;
    private readonly double unusualFraction;
    private readonly double logPoor;
    private readonly double logBias;
    private readonly double bias;
    private readonly double logStrainDepth = Math.Log(Tuning.Bins.StrainDepth);
    private readonly double logRepeatDepth = Math.Log(Tuning.Bins.RepeatDepth);

    public DepthModel(Seeds seeds, int number, double gc, double variance)
    {
        // A segment that ends at a fork does not end for lack of reads.
        var profiles = seeds.Profiles;
        var segment = profiles.IsAtFork(number) ? profiles[number] with { OpenEnds = 0 } : profiles[number];
        (Bases, Fragments, Exposure) = (segment.Bases, segment.Fragments, segment.Exposure);
        usual = new(Fragments, Exposure, 1 / (variance * (1 + (Tuning.Bins.PatchLength / segment.Length))));
        strain = new(Fragments, Exposure, Tuning.Bins.StrainShape);
        repeat = new(Fragments, Exposure, Tuning.Bins.RepeatShape);
        unusualFraction = seeds.IsRepeat[number] ? Tuning.Bins.UnusualInRepeat : Tuning.Bins.UnusualDepth;
        logPoor = Math.Log(ChanceOfPoorReads(seeds, number));
        logBias = seeds.GcBias.LogFactor(gc);
        bias = Math.Exp(logBias);
        LogDepth = Math.Log(segment.Depth) - logBias;
    }

    public double Bases { get; }

    /// <summary>Those that it would have if the library had no GC bias.</summary>
    public double BasesWithoutBias => Bases / bias;

    public double Fragments { get; }

    /// <summary>The fragments to expect for each unit of depth.</summary>
    public double Exposure { get; }

    /// <summary>That of the segment, as it would be without GC bias.</summary>
    public double LogDepth { get; }

    /// <summary>Under a genome of some depth, which is given with its log.</summary>
    public double LogLikelihood(double depth, double logDepth)
    {
        (depth, logDepth) = (depth * bias, logDepth + logBias);
        var ofUsual = usual.LogLikelihood(depth, logDepth);
        var ofStrain = strain.LogLikelihood(Tuning.Bins.StrainDepth * depth, logStrainDepth + logDepth);

        // A repeat is never shallower than its genome.
        var ofRepeat =
            Fragments > depth * Exposure
                ? repeat.LogLikelihood(Tuning.Bins.RepeatDepth * depth, logRepeatDepth + logDepth)
                : double.NegativeInfinity;
        var best = Math.Max(ofUsual, Math.Max(ofStrain, ofRepeat));
        var unusual = Math.Exp(ofStrain - best) + (Tuning.Bins.RepeatsPerStrainGene * Math.Exp(ofRepeat - best));
        var all = best + Math.Log(((1 - unusualFraction) * Math.Exp(ofUsual - best)) + (unusualFraction * unusual));
        return double.IsFinite(logPoor) ? LogSpace.Sum(all, logPoor + logDepth) : all;
    }

    /// <summary>The chance that a genome's read stays alone for its errors, however deep the genome.</summary>
    private static double ChanceOfPoorReads(Seeds seeds, int number)
    {
        var (profiles, segment) = (seeds.Profiles, seeds.Profiles[number]);
        var isMatched = segment.Fragments < Tuning.Bins.MinSeedFragments && profiles.LinksOf(number).Any(link =>
            link.Kind == LinkKind.Branch
            && link.Matched >= Tuning.Bins.MinMatchedFraction * segment.Length
            && seeds.OfSegment[link.Other(number)] >= 0
        );
        return isMatched ? 1
            : profiles.ChanceOfPoorLongRead(number);
    }
}
