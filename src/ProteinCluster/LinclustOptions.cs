namespace Bwtbin.ProteinCluster;

/// <summary>Linclust (Steinegger and Söding 2018), with the defaults of MMseqs2.</summary>
public sealed record LinclustOptions() : ClusterOptions(0.8, CoverageMode.Both)
{
    /// <summary>The largest E-value that an alignment may have.</summary>
    public double MaxEvalue { get; init; } = 0.001;

    /// <summary>
    /// Use only what the paper does: one centre for each k-mer group, one pass, and the longest sequence as
    /// representative. It is quicker, and gives more clusters.
    /// </summary>
    public bool AsPublished { get; init; }
}
