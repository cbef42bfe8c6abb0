using MathNet.Numerics;

namespace Bwtbin.Binning.Bins;

/// <summary>How a genome's fragments fall on the samples: a Dirichlet-multinomial distribution.</summary>
internal sealed class SampleModel
{
    private readonly double[] shapes;
    private readonly double[] logGammas;
    private readonly double precision;
    private readonly double logGammaOfPrecision;

    /// <param name="fractions">The fraction to expect from each sample.</param>
    /// <param name="variance">About that of their logs, from one part of the genome to another.</param>
    public SampleModel(double[] fractions, double variance)
    {
        shapes = Array.ConvertAll(fractions, fraction => fraction * Math.Max(1, fractions.Length - 1) / variance);
        logGammas = Array.ConvertAll(shapes, SpecialFunctions.GammaLn);
        precision = shapes.Sum();
        logGammaOfPrecision = SpecialFunctions.GammaLn(precision);
    }

    public double LogLikelihood(double[] fractions, double fragments)
    {
        if (shapes.Length == 1)
        {
            return 0;
        }

        var sum = logGammaOfPrecision - SpecialFunctions.GammaLn(precision + fragments);
        for (var sample = 0; sample < shapes.Length; sample++)
        {
            if (fractions[sample] > 0)
            {
                sum += SpecialFunctions.GammaLn(shapes[sample] + (fragments * fractions[sample])) - logGammas[sample];
            }
        }

        return sum;
    }
}
