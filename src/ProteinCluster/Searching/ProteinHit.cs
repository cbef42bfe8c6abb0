namespace Bwtbin.ProteinCluster.Searching;

/// <summary>A protein's local alignment with one frame of a contig.</summary>
/// <param name="Query">The protein's name: the first word of its header.</param>
/// <param name="File">The number of the contig's file, from 0.</param>
/// <param name="Contig">The contig's name.</param>
/// <param name="Start">The first base that is aligned, from 1. It is the smaller of the two on either strand.</param>
/// <param name="End">The last.</param>
/// <param name="IsReverse">Whether the gene lies on the other strand.</param>
/// <param name="Identity">The identical columns over all columns, gaps included.</param>
/// <param name="Coverage">The fraction of the protein that is aligned.</param>
/// <param name="Evalue">How many hits of this score chance would give in all the contigs.</param>
/// <param name="IsCut">Whether the contig ends where the protein would go on.</param>
public sealed record ProteinHit(
    string Query,
    int File,
    string Contig,
    int Start,
    int End,
    bool IsReverse,
    double Identity,
    double Coverage,
    double Evalue,
    bool IsCut
)
{
    /// <summary>The stop codons among the bases that are aligned. A gene with any is most likely dead.</summary>
    public int Stops { get; init; }
}
