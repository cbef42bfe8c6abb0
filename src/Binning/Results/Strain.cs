using Bwtbin.Binning.Markers;

namespace Bwtbin.Binning.Results;

/// <summary>One strain of a bin. A bin with one strain, or with several that cannot be told apart, has one.</summary>
/// <param name="Bin">Its bin.</param>
/// <param name="Number">From 1, by falling depth.</param>
/// <param name="Resolved">
/// The fraction of the positions where the bin's strains differ at which its base is known.
/// </param>
/// <param name="Depths">In each sample, in the index's order.</param>
/// <param name="Contigs">Its genome, from the longest contig down. That of strain 1 is the bin's.</param>
/// <param name="Grade">That genome's grade.</param>
public sealed record Strain(
    int Bin,
    int Number,
    double Resolved,
    IReadOnlyList<double> Depths,
    IReadOnlyList<Contig> Contigs,
    Grade Grade
)
{
    /// <summary>
    /// About how many strains its genome is the consensus of. It is 1 unless they could not be told apart.
    /// </summary>
    public int Mixed { get; init; } = 1;

    /// <summary>The genes of its genome, and what they say of it.</summary>
    public Annotation Annotation { get; init; } = new([]);

    /// <summary>How many further strains the bin has that lie too shallow for a genome.</summary>
    public int Rare { get; init; }
}
