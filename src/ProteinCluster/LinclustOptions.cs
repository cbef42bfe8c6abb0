namespace Bwtbin.ProteinCluster;

/// <summary>How the pairs that pass make clusters. The numbers are MMseqs2's.</summary>
public enum ClusterMode
{
    /// <summary>The sequence that can represent the most others comes first.</summary>
    SetCover = 0,

    /// <summary>
    /// Any chain of pairs joins a cluster, so a member may miss the thresholds against its representative.
    /// </summary>
    ConnectedComponents = 1,

    /// <summary>The longest sequence comes first, and represents its cluster.</summary>
    GreedyByLength = 2,
}

/// <summary>What the identical columns of an alignment are a fraction of. The numbers are MMseqs2's.</summary>
public enum IdentityMode
{
    /// <summary>All its columns, gaps included.</summary>
    Alignment = 0,

    /// <summary>The length of the shorter sequence.</summary>
    Shorter = 1,

    /// <summary>The length of the longer sequence.</summary>
    Longer = 2,
}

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

    /// <summary>
    /// Null to go by length, and then to merge clusters under a member between them if coverage is asked of both.
    /// </summary>
    public ClusterMode? Mode { get; init; }

    /// <summary>What identity is a fraction of.</summary>
    public IdentityMode IdentityMode { get; init; }

    /// <summary>The fewest columns that an alignment may have.</summary>
    public int MinAlignmentLength { get; init; }

    /// <summary>Further k-mers to choose for each residue of a protein; null for at least one in fifty.</summary>
    public double? KmersPerAminoAcid { get; init; }

    /// <summary>The same for each base of a nucleotide sequence.</summary>
    public double? KmersPerBase { get; init; }

    /// <summary>
    /// Whether the sequences are circles, such as plasmids, that may have been cut open at any place.
    /// </summary>
    public bool IsCircular { get; init; }
}
