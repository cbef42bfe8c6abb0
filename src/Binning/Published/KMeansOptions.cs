namespace Bwtbin.Binning.Published;

/// <summary>The parameters of the published pipeline, with its values.</summary>
public sealed record KMeansOptions
{
    /// <summary>The longest h-mers that a composition vector may count.</summary>
    public const int LongestCompositionK = 7;

    /// <summary>The k-mer length of the low-frequency filter.</summary>
    public int FilterK { get; init; } = 16;

    /// <summary>The count that one of a read's k-mers must reach for the read to be kept.</summary>
    public int MinCount { get; init; } = 4;

    /// <summary>The k-mer length of the components.</summary>
    public int K { get; init; } = 36;

    /// <summary>A component with this many reads takes in only small ones.</summary>
    public int FullSize { get; init; } = 1000;

    /// <summary>A component is small while it has fewer reads than this.</summary>
    public int SmallSize { get; init; } = 100;

    /// <summary>Components with fewer reads are left unbinned.</summary>
    public int MinSize { get; init; } = 200;

    /// <summary>The length of the h-mers in a composition vector.</summary>
    public int CompositionK { get; init; } = 5;

    /// <summary>
    /// The length of the distinct repeated e-mers that they are counted in; null for <see cref="K"/>.
    /// </summary>
    public int? RepeatK { get; init; }

    /// <summary>The number of bins; null to choose it by the silhouette.</summary>
    public int? Bins { get; init; }

    /// <summary>The runs of k-means, of which the tightest is kept.</summary>
    public int Restarts { get; init; } = 10;

    /// <summary>Seeds those runs.</summary>
    public int Seed { get; init; } = 1;
}
