using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Bins;

/// <summary>How well a cluster predicts a segment.</summary>
/// <param name="Misfit">
/// The squared distance of its composition from the cluster's, over what is usual within a genome. It is infinite if
/// the cluster has no other member.
/// </param>
/// <param name="Depth">The log likelihood of its depth.</param>
/// <param name="Samples">That of its samples, over that under all reads together.</param>
internal readonly record struct Fit(double Misfit, double Depth, double Samples);

/// <summary>
/// Turns one segment's misfits into log likelihoods, which are 0 for the cluster that fits best. The segment's own
/// scatter is unknown, so the likelihood falls as a power of the misfit. A segment that resembles nothing, as an island
/// may, says little by what it resembles most.
/// </summary>
internal readonly struct CompositionScale(double bestMisfit, double weight)
{
    private readonly double reach =
        weight * Tuning.Bins.FullComposition / Math.Pow(Math.Max(1, bestMisfit / Tuning.Bins.ForeignMisfit), 2);
    private readonly double slope = Compositions.Kmers.Count / 2.0 / Tuning.Bins.FullComposition;

    public double LogLikelihood(double misfit) =>
        double.IsFinite(misfit) ? -reach * Math.Log(1 + (slope * Math.Log(misfit / bestMisfit))) : 0;

    public double LogLikelihood(Fit fit) => LogLikelihood(fit.Misfit) + fit.Depth + fit.Samples;
}
