namespace Bwtbin.ProteinCluster.Sequences;

/// <summary>The genetic codes of prokaryotes, by NCBI's numbers. They differ in what TGA means.</summary>
public enum GeneticCode
{
    /// <summary>Not known, and taken for <see cref="Standard"/>.</summary>
    None = 0,

    /// <summary>TGA is tryptophan.</summary>
    Mycoplasma = 4,

    /// <summary>TGA is a stop.</summary>
    Standard = 11,

    /// <summary>TGA is glycine.</summary>
    Gracilibacteria = 25,
}
