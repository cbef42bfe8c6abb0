using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster;

/// <summary>Which of two sequences an alignment must cover. The numbers are MMseqs2's.</summary>
public enum CoverageMode
{
    /// <summary>Both.</summary>
    Both = 0,

    /// <summary>The member.</summary>
    Member = 1,

    /// <summary>The representative.</summary>
    Representative = 2,
}

/// <summary>What both algorithms take. Use <see cref="LinclustOptions"/> or <see cref="ClusterizeOptions"/>.</summary>
public abstract record ClusterOptions
{
    private protected ClusterOptions(double coverage, CoverageMode mode) => (Coverage, CoverageMode) = (coverage, mode);

    /// <summary>The identity, from 0 to 1, that a member must have with its representative. Several, falling, make a cascade.</summary>
    public IReadOnlyList<double> MinIdentities { get; init; } = [0.9];

    /// <summary>The share of a sequence, from 0 to 1, that the alignment must span.</summary>
    public double Coverage { get; init; }

    /// <summary>Which sequence that is.</summary>
    public CoverageMode CoverageMode { get; init; }

    /// <summary>Null to tell it by content.</summary>
    public SequenceType? Type { get; init; }

    /// <summary>The k-mers chosen from each sequence; null for the algorithm's own number.</summary>
    public int? KmersPerSequence { get; init; }

    /// <summary>The bytes of memory to stay within; null for no cap. It never changes the result.</summary>
    public long? MaxMemory { get; init; }

    /// <summary>Seeds the random choices.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>Whether a short fragment can meet the coverage, and so must be looked for.</summary>
    internal bool TakesFragments => CoverageMode == CoverageMode.Member || Coverage == 0;
}

/// <summary>Linclust (Steinegger and Söding 2018), with the defaults of MMseqs2.</summary>
public sealed record LinclustOptions() : ClusterOptions(0.8, CoverageMode.Both)
{
    /// <summary>The largest E-value that an alignment may have.</summary>
    public double MaxEvalue { get; init; } = 0.001;

    /// <summary>Use only what the paper does: one centre for each k-mer group, one pass, and the longest sequence as representative. It is quicker, and gives more clusters.</summary>
    public bool AsPublished { get; init; }
}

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
