using Bwtbin.Binning.Artefacts;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index;

namespace Bwtbin.Binning.Graph;

/// <summary>
/// All that is known of how the reads lie along each other. The layout makes its drafts, and the segments that are
/// binned; no option changes those. Resolving it within the bins adds the finished contigs.
/// </summary>
/// <param name="Qc">The reads.</param>
/// <param name="Noise">Their errors.</param>
/// <param name="Inserts">The sizes of their inserts.</param>
/// <param name="Letters">Their bases and qualities, without adapters and poor ends.</param>
/// <param name="Drafts">Their draft contigs, which hold each read once.</param>
/// <param name="SegmentOfRead">The segment that holds each read's middle, from 0.</param>
/// <param name="Segments">Those of one scaffold follow each other.</param>
/// <param name="Links">At most one for two segments.</param>
internal sealed record AssemblyGraph(
    ReadQc Qc,
    ReadNoise Noise,
    InsertSizes Inserts,
    ReadLetters Letters,
    ContigStore Drafts,
    int[] SegmentOfRead,
    Segment[] Segments,
    SegmentLink[] Links
)
{
    /// <summary>Those that are long enough to be written.</summary>
    public List<FinishedContig> Contigs { get; init; } = [];

    /// <summary>What is kept of the others.</summary>
    public List<Scrap> Scraps { get; init; } = [];

    /// <summary>A read's sample; or −1 for a further reading of a molecule, which adds no depth.</summary>
    public int SampleOf(int read, IndexSummary index) =>
        Letters.InIndex(read) is var whole && !Qc.Molecules.IsCopy(whole) ? index.SampleOf(whole) : -1;
}

/// <summary>A contig after its last alignment: only A, C, G and T, with the place of each of its reads.</summary>
/// <param name="Contig">Its letters and reads.</param>
/// <param name="Pileup">How each sample's reads differ from it.</param>
internal sealed record FinishedContig(DraftContig Contig, SamplePileup[] Pileup)
{
    /// <summary>A shorter one is not written.</summary>
    public const int MinLength = 500;

    /// <summary>The other sides of its bubbles: where some of its reads spell another sequence.</summary>
    public Bubble[] Bubbles { get; init; } = [];
}

/// <summary>The side of a bubble that a contig did not take, on the contig's strand, and about where it lies.</summary>
internal sealed record Bubble(byte[] Letters, Interval OnContig);

/// <summary>A contig that is too short to be written, with one of its reads and the bases of them all.</summary>
internal readonly record struct Scrap(int Read, int Length, long Bases, bool IsSolid);

/// <summary>What shows that one contig may follow another.</summary>
public enum LinkEvidence
{
    /// <summary>Their ends overlap exactly.</summary>
    Overlap,

    /// <summary>Reads lead from one to the other, or their ends overlap with a few differences.</summary>
    Reads,

    /// <summary>Both lead into one repeat, from opposite sides.</summary>
    Repeat,

    /// <summary>Read pairs span a gap between them.</summary>
    Pairs,
}

/// <summary>Two ends that may meet.</summary>
/// <param name="One">One end.</param>
/// <param name="Other">The other.</param>
/// <param name="Evidence">The best sign of it.</param>
/// <param name="Distance">The bases between them, which is negative where they overlap.</param>
/// <param name="Pairs">The read pairs that lead from one to the other.</param>
internal readonly record struct ContigEdge(
    ContigEnd One,
    ContigEnd Other,
    LinkEvidence Evidence,
    int Distance,
    int Pairs = 0
)
{
    public ContigEdge Swapped => this with { One = Other, Other = One };
}
