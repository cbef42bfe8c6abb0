using Bwtbin.Binning.Markers;

namespace Bwtbin.Binning.Results;

/// <summary>One bin, in figures.</summary>
/// <param name="Bin">Its number.</param>
/// <param name="Reads">Its reads.</param>
/// <param name="Bases">Their bases.</param>
/// <param name="GcContent">The fraction of C and G in those, which a library's bias may move by a few points.</param>
/// <param name="Depth">
/// Its bases over the size of its genome. A molecule that was read several times counts once.
/// </param>
/// <param name="GenomeSize">Its contigs of any length, and an estimate of the gaps between them.</param>
/// <param name="Samples">Its share of each sample, in the index's order.</param>
public sealed record BinSummary(
    int Bin,
    int Reads,
    long Bases,
    double GcContent,
    double Depth,
    long GenomeSize,
    IReadOnlyList<SampleAbundance> Samples
)
{
    /// <summary>Whether it looks like one genome, several, or a part.</summary>
    public BinVerdict Verdict { get; init; }

    /// <summary>Its kind, completeness and contamination, by the single-copy markers in its contigs.</summary>
    public Grade Grade { get; init; }

    /// <summary>The genes of its contigs, and what they say of it.</summary>
    public Annotation Annotation { get; init; } = new([]);

    /// <summary>The number of its contigs.</summary>
    public int Contigs { get; init; }

    /// <summary>Their bases.</summary>
    public long Length { get; init; }

    /// <summary>Half of those bases lie in contigs of this length or more. It is 0 if there are none.</summary>
    public int N50 { get; init; }
}

/// <summary>A bin's reads and depth in one sample.</summary>
public readonly record struct SampleAbundance(int Reads, double Depth)
{
    /// <summary>The bases of those reads.</summary>
    public long Bases { get; init; }
}
