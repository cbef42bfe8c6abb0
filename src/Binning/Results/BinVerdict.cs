namespace Bwtbin.Binning.Results;

/// <summary>What a bin looks like, by the evidence in its reads.</summary>
public enum BinVerdict
{
    /// <summary>One genome, with any strains of it.</summary>
    One,

    /// <summary>
    /// Several genomes: it falls into two parts that could each be one,
    /// holds most genes twice, or is larger than any prokaryote.
    /// </summary>
    Several,

    /// <summary>A part of a genome: it leads on into other bins, or is too shallow or too small to be whole.</summary>
    Part,
}
