namespace Bwtbin.Index;

/// <summary>A DNA base.</summary>
public enum Nucleotide
{
    /// <summary>Adenine.</summary>
    A,

    /// <summary>Cytosine.</summary>
    C,

    /// <summary>Guanine.</summary>
    G,

    /// <summary>Thymine, or uracil.</summary>
    T,
}
