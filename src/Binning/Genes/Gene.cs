using Bwtbin.Index.Sequences;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Binning.Genes;

/// <summary>What a gene makes.</summary>
public enum GeneType
{
    /// <summary>A protein.</summary>
    Protein,

    /// <summary>A ribosomal RNA.</summary>
    RibosomalRna,

    /// <summary>A transfer RNA.</summary>
    TransferRna,
}

/// <summary>A gene, or the part of one that a contig has.</summary>
/// <param name="Type">What it makes.</param>
/// <param name="Start">Its leftmost base, from 0.</param>
/// <param name="End">The base after its rightmost. A protein's gene has whole codons, and its stop.</param>
/// <param name="IsReverse">Whether it lies on the other strand.</param>
/// <param name="Score">In bits, how much better it fits such a gene than chance.</param>
public readonly record struct Gene(GeneType Type, int Start, int End, bool IsReverse, float Score)
{
    /// <summary>Of an rRNA, <c>5S</c>, <c>16S</c> or <c>23S</c>. Of a tRNA, its amino acid, as <c>Ala</c>.</summary>
    public string? Product { get; init; }

    /// <summary>Of a tRNA, its anticodon.</summary>
    public string? Anticodon { get; init; }

    /// <summary>Whether its 5′ end is missing.</summary>
    public bool LacksStart { get; init; }

    /// <summary>Whether its 3′ end is missing.</summary>
    public bool LacksEnd { get; init; }

    /// <summary>Whether both its ends are there.</summary>
    public bool IsWhole => !LacksStart && !LacksEnd;

    /// <summary>Its bases.</summary>
    public int Length => End - Start;

    /// <summary>A gene whose bases were counted along its own strand, counted along the contig.</summary>
    internal Gene OnContig(int contigLength) =>
        IsReverse ? this with { Start = contigLength - End, End = contigLength - Start } : this;

    internal Gene Shifted(int bases) => this with { Start = Start + bases, End = End + bases };

    internal int SharedWith(Gene other) => Math.Min(End, other.End) - Math.Max(Start, other.Start);

    /// <summary>Its bases, from its 5′ end.</summary>
    public byte[] LettersIn(ReadOnlySpan<byte> contig) =>
        IsReverse ? Dna.ReverseComplement(contig[Start..End]) : contig[Start..End].ToArray();

    /// <summary>The letters of its protein, without the stop. Any start codon is methionine.</summary>
    public byte[] ProteinIn(ReadOnlySpan<byte> contig, GeneticCode code)
    {
        var residues = Translation.Of(contig[Start..End], frame: 0, IsReverse, code);
        var letters = Array.ConvertAll(LacksEnd ? residues : residues[..^1], own => (byte)Residues.LetterOf(own));
        letters[0] = LacksStart ? letters[0] : (byte)'M';
        return letters;
    }
}
