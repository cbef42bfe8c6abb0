namespace Bwtbin.ProteinCluster.Sequences;

/// <summary>What some sequences are made of.</summary>
public enum SequenceType
{
    /// <summary>Amino acids.</summary>
    Protein,

    /// <summary>DNA or RNA, on either strand.</summary>
    Nucleotide,
}
