using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Tunings;
using MathNet.Numerics;

namespace Bwtbin.Binning.Elements;

/// <summary>
/// How well an element follows a host through the samples. Its reads are a Dirichlet-multinomial draw around the host's
/// shares. Against that stands a host without a bin, whose shares may be any, or roughly those of a known species.
/// </summary>
internal sealed class DepthFit
{
    // About the bases of a read pair, which is the unit that is drawn.
    private const double BasesOfDraw = 300;

    // No share is below this, since some reads are misplaced.
    private const double MinShare = 0.002;

    private readonly double[] counts;
    private readonly double ofStranger;

    public DepthFit(Member element, List<Member> hosts)
    {
        counts = Array.ConvertAll(element.Depths, depth => depth * element.Length / BasesOfDraw);
        var near = hosts.Select(host =>
            LogLikelihood(host.Depths, Tuning.Elements.ClosenessOfStranger) - Math.Log(hosts.Count)
        );
        var any = LogLikelihood(Array.ConvertAll(counts, _ => 1.0), counts.Length);
        ofStranger = near.Aggregate(any, (sum, own) => LogSpace.Sum(sum, own)) - Math.Log(2);
    }

    /// <summary>It is 0 for one sample.</summary>
    public double LogOdds(double[] depths) => LogLikelihood(depths, Tuning.Elements.Closeness) - ofStranger;

    private double LogLikelihood(double[] depths, double closeness)
    {
        var total = Math.Max(double.Epsilon, depths.Sum());
        var shares = Array.ConvertAll(depths, depth => MinShare + (depth / total));
        var weights = Array.ConvertAll(shares, share => closeness * share / (1 + (MinShare * shares.Length)));
        return SpecialFunctions.GammaLn(closeness)
            - SpecialFunctions.GammaLn(closeness + counts.Sum())
            + counts
                .Zip(
                    weights,
                    (count, weight) => SpecialFunctions.GammaLn(count + weight) - SpecialFunctions.GammaLn(weight)
                )
                .Sum();
    }
}
