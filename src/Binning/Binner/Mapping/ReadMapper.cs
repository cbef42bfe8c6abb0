using Bwtbin.Binning.Sequences;

namespace Bwtbin.Binning.Mapping;

/// <summary>A part of a read that aligns with a text, and the bases of the text that it covers.</summary>
internal readonly record struct AlignedBlock(Interval OnRead, Interval OnContig);

/// <summary>A read as far as it aligns with a text.</summary>
/// <param name="Letters">The read, on the text's strand. Of a long one, only the part near the text.</param>
/// <param name="Blocks">From left to right. A poor short read may have several.</param>
/// <param name="Edits">Their differences, from left to right.</param>
internal sealed record AlignedRead(byte[] Letters, List<AlignedBlock> Blocks, List<Edit> Edits)
{
    /// <summary>The bases of the read that lie before those letters.</summary>
    public int Offset { get; init; }

    /// <summary>From the first base that aligns to the last.</summary>
    public AlignedBlock Block =>
        new(Blocks[0].OnRead.Hull(Blocks[^1].OnRead), Blocks[0].OnContig.Hull(Blocks[^1].OnContig));

    /// <summary>Where all the letters would lie, if those that do not align went straight on.</summary>
    public Interval Span =>
        new(Block.OnContig.Start - Block.OnRead.Start, Block.OnContig.End + Letters.Length - Block.OnRead.End);
}

/// <summary>
/// Aligns any read with a text, near the place that it has there. Every consensus, pileup and BAM file rests on this.
/// Each thread needs its own.
/// </summary>
/// <param name="all">The reads.</param>
/// <param name="spacing">One k-mer in so many anchors the alignments of long reads.</param>
internal sealed class ReadMapper(ReadLetters all, int spacing)
{
    private readonly ShortReadAligner shortReads = new(new Wavefront());
    private readonly byte[]?[] byLength = new byte[ReadKind.LongRead][];
    private ChainAligner? longReads;
    private byte[] text = [];
    private int shift;

    /// <summary>Says what the next reads are aligned with, and how far from its place a short one may lie.</summary>
    public void Restart(byte[] newText, int newShift) => (text, shift) = (newText, newShift);

    /// <summary>
    /// Null if the read does not align. The letters and lists of a short one hold only until the next.
    /// </summary>
    public AlignedRead? Align(PlacedRead read)
    {
        if (!all.IsLong(read.Read))
        {
            var length = all.LengthOf(read.Read);
            var letters = byLength[length] ??= new byte[length];
            all.Spell(read, letters);
            shortReads.Align(letters, text, read.Start, shift);
            return shortReads.Blocks.Count > 0 ? new AlignedRead(letters, shortReads.Blocks, shortReads.Edits) : null;
        }

        if (read.Span.Within(new Interval(0, text.Length)).Length <= 0)
        {
            return null;
        }

        longReads ??= new ChainAligner(spacing);
        if (longReads.Text != text)
        {
            longReads.Restart(text);
        }

        var (bases, start) = all.Excerpt(read, new Interval(0, text.Length));
        return longReads.Align(all.Of(read, bases), start) is { } found ? found with { Offset = bases.Start } : null;
    }
}
