using Bwtbin.Binning.Genes;
using Bwtbin.Binning.Markers;

namespace Bwtbin.Binning.Elements;

/// <summary>The signs of an element's host.</summary>
[Flags]
public enum HostEvidence
{
    /// <summary>No host is named.</summary>
    None = 0,

    /// <summary>The host's CRISPR spacers match it.</summary>
    Spacers = 1,

    /// <summary>The host has a copy of it, or of one of its insertion sequences.</summary>
    Links = 2,

    /// <summary>It follows the host's depth through the samples.</summary>
    Samples = 4,

    /// <summary>Its words of four bases are like the host's.</summary>
    Composition = 8,
}

/// <summary>A bin that is a plasmid or a virus.</summary>
/// <param name="Bin">Its number.</param>
/// <param name="Class">What its genes say.</param>
/// <param name="Length">The bases of its contigs.</param>
/// <param name="IsCircular">Whether most of those lie in closed circles.</param>
public sealed record Element(int Bin, ElementClass Class, long Length, bool IsCircular)
{
    /// <summary>The bin of its host; or 0, where the evidence does not tell.</summary>
    public int Host { get; init; }

    /// <summary>The strain of that bin; or 0 for all, or where the samples do not tell.</summary>
    public int Strain { get; init; }

    /// <summary>Its depth over its host's; null without a host.</summary>
    public double? Copies { get; init; }

    /// <summary>What speaks for the host.</summary>
    public HostEvidence Evidence { get; init; }

    /// <summary>The host's spacers that match it.</summary>
    public int Spacers { get; init; }
}

/// <summary>A piece of an invader's DNA that a cell keeps between two CRISPR repeats.</summary>
/// <param name="Sequence">Its bases.</param>
/// <param name="Repeat">Those of the repeat, on the same strand.</param>
/// <param name="Bin">The one genome that has the array; or 0.</param>
/// <param name="Contig">The name of the contig that has it; or null if only reads do.</param>
public sealed record Spacer(string Sequence, string Repeat, int Bin, string? Contig);

/// <summary>A bin as the search for hosts sees it.</summary>
/// <param name="Bin">Its number, or 0 for the unbinned contigs.</param>
/// <param name="Contigs">Its genome, and those of its further strains.</param>
/// <param name="Depths">By sample.</param>
/// <param name="Strains">The same for each strain, if it has several.</param>
/// <param name="Annotation">That of its own genome.</param>
internal sealed record Member(
    int Bin,
    List<NamedSequence> Contigs,
    double[] Depths,
    List<double[]> Strains,
    Annotation Annotation
)
{
    /// <summary>The contigs of its deepest strain alone.</summary>
    public List<NamedSequence> Genome { get; init; } = Contigs;

    public bool IsCell => Annotation.Grade.Completeness is not null;

    public bool IsElement => Annotation.Grade.Kind == GenomeKind.Element;

    public long Length => Contigs.Sum(contig => (long)contig.Letters.Length);
}
