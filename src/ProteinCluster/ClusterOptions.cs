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

    /// <summary>
    /// Neither: the member's length must be that fraction of the representative's, and no more than it.
    /// </summary>
    MemberLength = 3,

    /// <summary>
    /// Neither: the representative's length must be that fraction of the member's, and no more than it.
    /// </summary>
    RepresentativeLength = 4,

    /// <summary>Neither: the shorter length must be that fraction of the longer.</summary>
    ShorterLength = 5,
}

/// <summary>What both algorithms take. Use <see cref="LinclustOptions"/> or <see cref="ClusterizeOptions"/>.</summary>
public abstract record ClusterOptions
{
    private protected ClusterOptions(double coverage, CoverageMode mode) => (Coverage, CoverageMode) = (coverage, mode);

    /// <summary>
    /// The identity, from 0 to 1, that a member must have with its representative. Several, falling, make a cascade.
    /// </summary>
    public IReadOnlyList<double> MinIdentities { get; init; } = [0.9];

    /// <summary>The fraction of a sequence, from 0 to 1, that the alignment must span.</summary>
    public double Coverage { get; init; }

    /// <summary>Which sequence that is.</summary>
    public CoverageMode CoverageMode { get; init; }

    /// <summary>Null to tell it by content.</summary>
    public SequenceType? Type { get; init; }

    /// <summary>The k-mers chosen from each sequence; null for the algorithm's own number.</summary>
    public int? KmersPerSequence { get; init; }

    /// <summary>The bytes of memory to stay within; null for no cap. It never changes the result.</summary>
    public long? MaxMemory { get; init; }

    /// <summary>The bytes that a table of k-mers may take at a time, from 64 MiB up; null for no limit.</summary>
    public long? MaxTableBytes { get; init; }

    /// <summary>
    /// Whether the most abundant sequence represents a cluster, and not the longest. A header gives a record's
    /// abundance as ";size=12", and identical records add up.
    /// </summary>
    public bool ByAbundance { get; init; }

    /// <summary>Seeds the random choices.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>Why two of the options cannot go together, or null if all can.</summary>
    public string? Conflict =>
        this switch
        {
            LinclustOptions { Mode: ClusterMode.ConnectedComponents, MinIdentities.Count: > 1 } =>
                "connected components (--cluster-mode 1) make no cascade. Give one identity.",
            LinclustOptions { Mode: ClusterMode.SetCover or ClusterMode.ConnectedComponents, ByAbundance: true } =>
                "abundance (--sizein) and the --cluster-mode would both choose the representatives. Leave out one.",
            _ => null,
        };

    /// <summary>Whether a short fragment can meet the coverage, and so must be looked for.</summary>
    internal bool TakesFragments => CoverageMode == CoverageMode.Member || Coverage == 0;
}
