using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Bins;

/// <summary>All that the score of a set of clusters is made of. docs/binning.md states that score.</summary>
/// <param name="Seeds">The segments that shape the clusters.</param>
/// <param name="Seen">What each shows by itself.</param>
/// <param name="Couplings">Their links.</param>
/// <param name="Markers">Their single-copy markers.</param>
internal sealed record Model(Seeds Seeds, Observations Seen, Couplings Couplings, MarkerEvidence Markers)
{
    /// <summary>Whether the clusters are whole genomes, which may scatter more than usual along some axis.</summary>
    public bool WeighsGenomes { get; init; }

    /// <summary>
    /// The model before there are clusters: a genome scatters as much as each of its seeds does within.
    /// </summary>
    public static Model Of(Seeds seeds, MarkerEvidence markers, RunContext run)
    {
        var spread = new Spread(Whitening.OfWindows(seeds, run), 2 * Tuning.Bins.DepthDrift * Tuning.Bins.DepthDrift);
        return new Model(seeds, Observations.Of(seeds, spread, run), new Couplings(seeds), markers);
    }

    /// <summary>The same, with the scatter that seeds have within some clusters.</summary>
    public Model FittedTo(List<List<int>> clusters, RunContext run)
    {
        var depthVariance = Scatter.BeyondSampling(
            from cluster in clusters
            let middle = new ClusterModel(Seen, cluster).LogDepth
            from seed in cluster
            select (Seen.Depths[seed].LogDepth - middle, 1 / Seen.Depths[seed].Fragments, Seen.Lengths[seed])
        );
        var spread = new Spread(
            Seen.Spread.Whitening.With(Seeds, clusters, Seen.Precisions, run),
            Math.Max(depthVariance, Tuning.Bins.DepthDrift * Tuning.Bins.DepthDrift)
        );
        return this with { Seen = Observations.Of(Seeds, spread, run) };
    }
}
