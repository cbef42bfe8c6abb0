using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Format;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Graph;

/// <summary>
/// The draft contigs of all reads: the consensus of each, and each read's place in one of them, exact to the base.
/// A read that overlaps nothing is a contig too. It lies outside the heap, in 16 bytes a read and 2 bits a base.
/// </summary>
internal sealed class ContigStore
{
    public const int BytesPerRead = 16;

    private readonly Stored<PlacedRead> reads;
    private readonly Stored<int> readEnds;
    private readonly int[] circles;

    /// <param name="reads">Those of one contig follow each other, from left to right.</param>
    /// <param name="readEnds">For each contig, the number of reads up to its last.</param>
    /// <param name="lengths">Each contig's length.</param>
    /// <param name="bases">Their packed bases, which are copied.</param>
    /// <param name="circles">The numbers of those that are closed, ascending.</param>
    /// <param name="scope">Holds the copy.</param>
    public ContigStore(
        Stored<PlacedRead> reads,
        Stored<int> readEnds,
        Stored<int> lengths,
        Stored<byte> bases,
        int[] circles,
        DisposalScope scope
    )
    {
        (this.reads, this.readEnds, this.circles) = (reads, readEnds, circles);
        Consensus = scope.Add(PackedPieces.Of(lengths, bases));
    }

    /// <summary>A piece for each contig. Where no read has a base, it has any.</summary>
    public PackedPieces Consensus { get; }

    public int Count => Consensus.Count;

    public IEnumerable<int> Closed => circles;

    /// <summary>Reads what <see cref="AddTo"/> wrote.</summary>
    public static ContigStore Read(SectionSet sections, DisposalScope scope)
    {
        return new(
            Copy<PlacedRead>("places"),
            Copy<int>("ends"),
            sections.Find<int>("lengths"),
            sections.Find<byte>("bases"),
            sections.Get<int>("circles").Span.ToArray(),
            scope
        );

        Stored<T> Copy<T>(string name)
            where T : unmanaged
        {
            var copy = scope.Allocate<T>(sections.Find<T>(name).Length);
            sections.Find<T>(name).CopyTo(copy);
            return new Stored<T>(copy);
        }
    }

    public void AddTo(SectionSet sections, DisposalScope scope)
    {
        sections.Add("places", reads);
        sections.Add("ends", readEnds);
        sections.Add("lengths", Consensus.Lengths, scope);
        sections.Add("bases", new Stored<byte>(Consensus.Bytes));
        sections.Add<int>("circles", circles, scope);
    }

    /// <summary>From left to right.</summary>
    public ReadOnlySpan<PlacedRead> ReadsOf(int contig)
    {
        var first = contig > 0 ? readEnds.Items[contig - 1] : 0;
        return reads.Items.Slice(first, readEnds.Items[contig] - first).Span;
    }

    public bool IsCircular(int contig) => Array.BinarySearch(circles, contig) >= 0;

    public byte[] Spell(int contig, Interval bases)
    {
        var letters = new byte[bases.Length];
        Consensus.Spell(contig, bases.Start, letters);
        return letters;
    }

    public DraftContig Unpack(int contig) =>
        new(Spell(contig, new Interval(0, Consensus.Lengths[contig])), [.. ReadsOf(contig)])
        {
            IsCircular = IsCircular(contig),
        };
}
