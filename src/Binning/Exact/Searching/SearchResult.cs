namespace Bwtbin.Binning.Searching;

/// <summary>What a search works out.</summary>
/// <param name="K">The k-mer length.</param>
public sealed record SearchOptions(int K = SearchOptions.DefaultK)
{
    /// <summary>Long enough that genomes share no k-mer by chance.</summary>
    public const int DefaultK = 31;

    /// <summary>Groups of reads, such as bins or samples, to give each one's figures too.</summary>
    public Partition? Groups { get; init; }

    /// <summary>
    /// For each read, how sure its group is; or none. It gives <see cref="GroupContainment.Confidence"/>.
    /// </summary>
    public ReadOnlyMemory<float> Confidences { get; init; }

    /// <summary>
    /// For each read, its strain within its group, from 1, or 0; or none. It gives
    /// <see cref="GroupContainment.ReadsOfStrains"/>.
    /// </summary>
    public ReadOnlyMemory<byte> Strains { get; init; }

    /// <summary>Whether each group's figures are also given for each sample.</summary>
    public bool SplitsGroupsBySample { get; init; }

    /// <summary>Whether to label each read with the query that it shares most with.</summary>
    public bool LabelsReads { get; init; }

    /// <summary>
    /// The fraction of a read's k-mers that a query must have to label it. One k-mer is always needed.
    /// </summary>
    public double MinReadShare { get; init; }
}

/// <summary>How much of a query some reads hold.</summary>
/// <param name="Found">The query's positions whose k-mer is in the reads, on either strand.</param>
/// <param name="Depth">The median count of those, or 0 if there are none.</param>
/// <param name="Reads">The reads that share a k-mer with the query.</param>
/// <param name="Identity">
/// From 0 to 1, the identity with the sequenced genome at which so many k-mers would be found at this depth.
/// </param>
public readonly record struct Containment(long Found, double Depth, int Reads, double Identity)
{
    // Below this identity, what is found is the few genes that other species share.
    private const double MinIdentityOfPresent = 0.9;

    // Where more of a genome's k-mers than this are sequenced, their median count is the better measure.
    private const double MaxSequenced = 0.9;

    /// <summary>
    /// The depth of a whole genome's k-mers: 0 if it is absent, and below 1 if most are not sequenced at all.
    /// </summary>
    /// <param name="kmers">The genome's positions that start a k-mer.</param>
    /// <param name="k">Their length.</param>
    public double DepthOfGenome(long kmers, int k) =>
        Identity < MinIdentityOfPresent ? 0
        : Found / (kmers * Math.Pow(Identity, k)) is var sequenced and < MaxSequenced ? -Math.Log(1 - sequenced)
        : Depth;
}

/// <summary>How much of a query one group of reads holds.</summary>
/// <param name="Group">Its number; 0 for the reads in none.</param>
/// <param name="Containment">The figures that its reads alone would give.</param>
/// <param name="DepthOfAllFound">Its median count of the k-mers that any read holds, so 0 if it lacks most.</param>
public readonly record struct GroupContainment(int Group, Containment Containment, double DepthOfAllFound)
{
    /// <summary>
    /// The mean confidence of those of its reads that hold some of the query; or 0, if none were given.
    /// </summary>
    public double Confidence { get; init; }

    /// <summary>How many of those reads are of strain 1, of strain 2, and so on up to the last that has any.</summary>
    public IReadOnlyList<int> ReadsOfStrains
    {
        get => field ?? [];
        init;
    }

    /// <summary>If asked for, the same for the group's reads in each sample that holds any, numbered from 1.</summary>
    public IReadOnlyList<GroupContainment> Samples
    {
        get => field ?? [];
        init;
    }
}

/// <summary>What the reads hold of one query.</summary>
/// <param name="Name">The query's.</param>
/// <param name="Kmers">Its positions that start a k-mer.</param>
/// <param name="Containment">In all the reads.</param>
/// <param name="Groups">In each group that holds any of it, in order.</param>
public sealed record QueryResult(
    string Name,
    long Kmers,
    Containment Containment,
    IReadOnlyList<GroupContainment> Groups
);

/// <summary>What a search found.</summary>
/// <param name="Queries">In their order.</param>
/// <param name="Labels">
/// If asked for, each read's query, from 1: the one that has most of the read's k-mers, or the first of several such.
/// </param>
public sealed record SearchResult(IReadOnlyList<QueryResult> Queries, Partition? Labels);
