using MathNet.Numerics;

namespace Bwtbin.Binning.Bins;

/// <summary>A Poisson number of fragments, around a local depth that has a gamma distribution.</summary>
/// <param name="fragments">The fragments seen.</param>
/// <param name="exposure">The fragments to expect for each unit of depth.</param>
/// <param name="shape">That of the gamma distribution: one over its relative variance.</param>
internal readonly struct NegativeBinomial(double fragments, double exposure, double shape)
{
    private readonly double constant =
        SpecialFunctions.GammaLn(fragments + shape) - SpecialFunctions.GammaLn(shape) + (shape * Math.Log(shape));

    /// <summary>Up to a term that is the same for every depth and shape.</summary>
    public double LogLikelihood(double depth) => LogLikelihood(depth, Math.Log(depth));

    /// <summary>The same, where the log is at hand.</summary>
    public double LogLikelihood(double depth, double logDepth) =>
        constant + (fragments * logDepth) - ((fragments + shape) * Math.Log(shape + (depth * exposure)));
}
