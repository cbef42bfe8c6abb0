using System.Text;
using Bwtbin.Binning.Genes;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;

namespace Bwtbin.Binning.Results;

/// <summary>The consensus of some reads: 500 bases or more.</summary>
public sealed class Contig
{
    private readonly byte[] letters;
    private readonly (int Sample, ContigDepth Depth)[] depths;

    internal Contig(int bin, byte[] letters, bool isCircular, (int Sample, ContigDepth Depth)[] depths) =>
        (Bin, this.letters, IsCircular, this.depths) = (bin, letters, isCircular, depths);

    /// <summary>Its bin, or 0 for none.</summary>
    public int Bin { get; }

    /// <summary>Its place among the contigs of its bin, from 1 for the longest.</summary>
    public int Number { get; internal set; }

    /// <summary>
    /// Its strain, from 2; or 0 for a contig of the bin's own genome, which is strain 1 or a consensus.
    /// </summary>
    public int Strain { get; internal init; }

    /// <summary>
    /// As in the files: <c>bin_3_1</c>, <c>bin_3_strain_2_1</c> or <c>unbinned_1</c>. One that was given keeps its own.
    /// </summary>
    public string Name =>
        Given is { } given ? given.Name
        : Bin == 0 ? $"unbinned_{Number}"
        : Strain == 0 ? $"bin_{Bin}_{Number}"
        : $"bin_{Bin}_strain_{Strain}_{Number}";

    /// <summary>Its bases as ASCII: only A, C, G and T, unless it was given with others.</summary>
    public ReadOnlySpan<byte> Letters => Given is { } given ? given.Letters.Span : letters;

    /// <summary>The contig as its file has it, if it is of an assembly that was given.</summary>
    internal NamedSequence? Given { get; init; }

    internal ReadOnlyMemory<byte> Bases => letters;

    /// <summary>Its name, letters and shape.</summary>
    public NamedSequence Named => new(Name, letters, IsCircular);

    /// <summary>Its bases as a new string.</summary>
    public string Sequence => Encoding.ASCII.GetString(letters);

    /// <summary>The number of its bases.</summary>
    public int Length => letters.Length;

    /// <summary>Whether its last base is followed by its first. It is given once round, with no overlap.</summary>
    public bool IsCircular { get; }

    /// <summary>The mean number of reads over its bases, in all samples together.</summary>
    public double Depth => depths.Sum(sample => (double)sample.Depth.Mean);

    /// <summary>
    /// Its depth in each of the index's samples, by their numbers from 0. Those with none are left out.
    /// </summary>
    public IEnumerable<(int Sample, ContigDepth Depth)> SampleDepths => depths;

    /// <summary>The fraction of its bases that are C or G.</summary>
    public double GcContent =>
        (double)(Bases.Span.Count((byte)'C') + Bases.Span.Count((byte)'G')) / Math.Max(1, Length);

    /// <summary>Its genes, from left to right.</summary>
    public IReadOnlyList<Gene> Genes { get; internal set; } = [];

    /// <summary>The chance that it belongs to its bin's species; 0 if it has no bin.</summary>
    public double Confidence { get; internal set; }

    /// <summary>The next likeliest bin, or 0.</summary>
    public int OtherBin { get; internal init; }

    /// <summary>The bases over which some of its reads spell a second sequence, as another strain's do.</summary>
    public int BasesInBubbles { get; internal init; }

    /// <summary>
    /// Where its reads lie. A long one lies with all that was cut off it, under its number in the index.
    /// </summary>
    internal List<PlacedRead> Reads { get; init; } = [];
}

/// <summary>The mean and the variance of the number of reads over a contig's bases.</summary>
public readonly record struct ContigDepth(float Mean, float Variance);

/// <summary>The end of one contig may lead to the start of another, or of itself.</summary>
/// <param name="From">The first contig.</param>
/// <param name="IsFromReversed">Whether it is read as its reverse complement.</param>
/// <param name="To">The contig that follows.</param>
/// <param name="IsToReversed">Whether that is.</param>
/// <param name="Overlap">The bases that both have there. They are equal.</param>
public readonly record struct ContigLink(Contig From, bool IsFromReversed, Contig To, bool IsToReversed, int Overlap)
{
    /// <summary>The best sign of it. <see cref="Overlap"/> is 0 unless that is an exact overlap.</summary>
    public LinkEvidence Evidence { get; init; }

    /// <summary>About how many bases lie between the two. It is negative where they overlap.</summary>
    public int Distance { get; init; }

    /// <summary>The read pairs that lead from one to the other.</summary>
    public int Pairs { get; init; }
}
