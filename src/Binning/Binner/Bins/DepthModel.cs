namespace Bwtbin.Binning.Bins;

/// <summary>
/// The chance of a segment's fragments, for any depth of its genome. Most of a genome lies near that depth. Genes that
/// only one strain has lie below it, and repeats far above.
/// </summary>
/// <param name="fragments">The segment's fragments.</param>
/// <param name="exposure">The fragments to expect for each unit of depth.</param>
/// <param name="variance">That of the log depth, in the usual parts of a genome.</param>
/// <param name="unusualFraction">The chance that the segment is not such a part.</param>
internal readonly struct DepthModel(double fragments, double exposure, double variance, double unusualFraction)
{
    // Gamma distributions around multiples of the depth. A repeat that several species share reaches dozens of copies.
    private const double StrainShape = 2;
    private const double StrainDepth = 0.7;
    private const double RepeatShape = 0.4;
    private const double RepeatDepth = 20;
    private const double RepeatsPerStrainGene = 0.5;

    private static readonly double LogStrainDepth = Math.Log(StrainDepth);
    private static readonly double LogRepeatDepth = Math.Log(RepeatDepth);

    private readonly NegativeBinomial usual = new(fragments, exposure, 1 / variance);
    private readonly NegativeBinomial strain = new(fragments, exposure, StrainShape);
    private readonly NegativeBinomial repeat = new(fragments, exposure, RepeatShape);

    public double LogLikelihood(double logDepth)
    {
        var depth = Math.Exp(logDepth);
        var ofUsual = usual.LogLikelihood(depth, logDepth);
        var ofStrain = strain.LogLikelihood(StrainDepth * depth, LogStrainDepth + logDepth);

        // A repeat is never shallower than its genome.
        var ofRepeat =
            fragments > depth * exposure
                ? repeat.LogLikelihood(RepeatDepth * depth, LogRepeatDepth + logDepth)
                : double.NegativeInfinity;
        var best = Math.Max(ofUsual, Math.Max(ofStrain, ofRepeat));
        var unusual = Math.Exp(ofStrain - best) + (RepeatsPerStrainGene * Math.Exp(ofRepeat - best));
        return best + Math.Log(((1 - unusualFraction) * Math.Exp(ofUsual - best)) + (unusualFraction * unusual));
    }
}
