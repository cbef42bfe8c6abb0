namespace Bwtbin.ProteinCluster;

/// <summary>What Clusterize divides the identical positions by.</summary>
public enum SimilarityDefinition
{
    /// <summary>The columns where the sequences overlap.</summary>
    Overlap,

    /// <summary>The shorter sequence, and its gaps.</summary>
    Shortest,

    /// <summary>The longer sequence, and its gaps.</summary>
    Longest,
}

/// <summary>How Clusterize counts a run of gaps.</summary>
public enum GapTreatment
{
    /// <summary>As one mismatch.</summary>
    Event,

    /// <summary>As a mismatch at each position.</summary>
    Mismatch,

    /// <summary>Not at all.</summary>
    Ignore,
}

/// <summary>Clusterize (Wright 2024), with the paper's defaults.</summary>
public sealed record ClusterizeOptions() : ClusterOptions(0.5, CoverageMode.Member)
{
    /// <summary>The denominator of the identity.</summary>
    public SimilarityDefinition Similarity { get; init; }

    /// <summary>How gaps count in it.</summary>
    public GapTreatment Gaps { get; init; }

    /// <summary>Limit A: the sequences recorded as sharing rare k-mers with one.</summary>
    public int MaxSharing { get; init; } = 20_000;

    /// <summary>Limit B: the iterations of relatedness sorting.</summary>
    public int MaxSortingRounds { get; init; } = 2000;

    /// <summary>Limit C: the sequences whose representatives one is compared with.</summary>
    public int MaxCandidates { get; init; } = 2000;

    /// <summary>Limit E: the representatives that one is aligned with.</summary>
    public int MaxAlignments { get; init; } = 200;
}
