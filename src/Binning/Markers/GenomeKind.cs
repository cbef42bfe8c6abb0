namespace Bwtbin.Binning.Markers;

/// <summary>What a genome is, by its single-copy markers.</summary>
public enum GenomeKind
{
    /// <summary>It has too few markers to say: a eukaryote, an unusual virus, or a small part of any genome.</summary>
    Unknown,

    /// <summary>It has the markers of bacteria.</summary>
    Bacterium,

    /// <summary>It has the markers of archaea.</summary>
    Archaeon,

    /// <summary>A molecule without a cell's genes that is closed, or has those of a virus or a plasmid.</summary>
    Element,
}
