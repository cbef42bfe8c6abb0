namespace Bwtbin.Binning.Results;

/// <summary>What a bin looks like, by its single-copy markers, or else by the evidence in its reads.</summary>
public enum BinVerdict
{
    /// <summary>One genome, with any strains of it.</summary>
    One,

    /// <summary>Several genomes: it holds many genes twice, falls into two, or is larger than any prokaryote.</summary>
    Several,

    /// <summary>A part of a genome: it lacks many markers, or is too shallow or too small to be whole.</summary>
    Part,
}
