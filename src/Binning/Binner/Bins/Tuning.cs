namespace Bwtbin.Binning.Bins;

/// <summary>
/// The numbers of the model that the sample cannot give, and that change its results. <c>benchmarks/tuning</c> halves
/// and doubles each. Log odds are natural logs.
/// </summary>
internal sealed record Tuning
{
    /// <summary>Genes pass between species, so past these log odds composition counts by its logarithm.</summary>
    public double FullComposition { get; init; } = 5;

    /// <summary>A segment whose best misfit is above this looks foreign, and its composition counts less.</summary>
    public double ForeignMisfit { get; init; } = 1;

    /// <summary>Beyond this length, composition scatters more by a segment's genes than by sampling.</summary>
    public double SaturatingLength { get; init; } = 20_000;

    /// <summary>The weight of a repeat's composition. An rRNA looks alike in every genome.</summary>
    public double RepeatWeight { get; init; } = 0.15;

    /// <summary>The variance of the log of a sample's fraction of the reads, along one genome.</summary>
    public double SampleVariance { get; init; } = 0.01;

    /// <summary>The chance that a segment has other samples than its genome.</summary>
    public double UnusualSamples { get; init; } = 0.03;

    /// <summary>The chance that it lies at another depth, as a strain's own genes do.</summary>
    public double UnusualDepth { get; init; } = 0.06;

    /// <summary>The least deviation of log depth along a genome, as growth gives from origin to terminus.</summary>
    public double DepthDrift { get; init; } = 0.15;

    /// <summary>The log odds of one genome for neighbours in a scaffold.</summary>
    public double AdjacentLink { get; init; } = 7;

    /// <summary>The same if a fork lies between them.</summary>
    public double LinkAcrossFork { get; init; } = 5.5;

    /// <summary>The same for a scaffold that ends in another.</summary>
    public double BranchLink { get; init; } = 3.5;

    /// <summary>The same where one pair alone says so, or a shared repeat.</summary>
    public double WeakLink { get; init; } = 1.5;

    /// <summary>The log odds of two genomes for segments with diverged copies of a gene.</summary>
    public double HomologyLink { get; init; } = 1.5;

    /// <summary>What a whole set of single-copy markers is worth, in log odds for each seed.</summary>
    public double MarkerWeight { get; init; } = 4;

    /// <summary>What each cluster costs the score.</summary>
    public double ClusterCost { get; init; } = 15;

    /// <summary>What a split costs for each seed, times its entropy. No genome is as even as the model.</summary>
    public double SplitCost { get; init; } = 0.5;

    /// <summary>The same when whole genomes are weighed, each of which may be wider than the model.</summary>
    public double GenomeSplitCost { get; init; } = 0.15;

    /// <summary>How many times the usual variance such a genome may have along one axis.</summary>
    public double MaxWidth { get; init; } = 6;

    /// <summary>A cluster of this length is as likely to be accessory genes as to be a genome.</summary>
    public double AccessoryLength { get; init; } = 150_000;

    /// <summary>The weight of composition among the hosts of accessory genes.</summary>
    public double Affinity { get; init; } = 0.5;

    /// <summary>Seeds of any rare genome seem to lie at up to this depth, since they overlap by luck.</summary>
    public double MinDepth { get; init; } = 2;

    /// <summary>A segment that is less sure of its bin would cost more purity than it adds completeness.</summary>
    public double MinConfidence { get; init; } = 0.4;
}
