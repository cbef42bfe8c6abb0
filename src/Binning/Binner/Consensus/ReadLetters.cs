using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Consensus;

/// <summary>
/// Spells any read on either strand, as far as it is sequence of a genome. It takes 12 bytes a read. Where a long read
/// has been split, its longest part keeps its number, and the others count as further reads after the index's last.
/// </summary>
internal sealed class ReadLetters
{
    public const int BytesPerRead = 12;

    private const int Lookahead = 8;
    private const int BasesPerCacheLine = 64 * PackedPieces.BasesPerByte;

    private readonly PackedPieces pieces;
    private readonly Region<Source> sources;
    private readonly List<int> readsOfFurther = [];

    /// <param name="kinds">The reads.</param>
    /// <param name="pieces">Their bases.</param>
    /// <param name="lengths">How many bases of each to keep, unless it has parts.</param>
    /// <param name="parts">Those of the long reads.</param>
    /// <param name="scope">Holds the memory.</param>
    public ReadLetters(
        ReadKinds kinds,
        PackedPieces pieces,
        ReadOnlySpan<int> lengths,
        ReadPart[] parts,
        DisposalScope scope
    )
    {
        (Kinds, Parts, this.pieces) = (kinds, parts, pieces);
        sources = scope.Allocate<Source>(Catalog.Count + parts.Length - parts.DistinctBy(part => part.Read).Count());
        for (var piece = pieces.Count - 1; piece >= 0; piece--)
        {
            sources[Catalog.PieceReads[piece]] = SourceOf(piece, new Interval(0, lengths[Catalog.PieceReads[piece]]));
        }

        var numbered = new HashSet<int>();
        foreach (var (read, bases) in parts.OrderByDescending(part => part.Length))
        {
            var number = numbered.Add(read) ? read : Catalog.Count + readsOfFurther.Count;
            readsOfFurther.AddRange(number == read ? [] : [read]);
            sources[number] = bases.Length > 0 ? SourceOf(Catalog.FirstPieceFrom(read), bases) : default;
        }
    }

    public ReadKinds Kinds { get; }

    public ReadCatalog Catalog => Kinds.Catalog;

    public ReadPart[] Parts { get; }

    /// <summary>The reads of the index, and the further parts.</summary>
    public int Count => (int)sources.Length;

    public int LengthOf(int read) => sources[read].Length;

    /// <summary>A read's number in the index.</summary>
    public int InIndex(int read) => read < Catalog.Count ? read : readsOfFurther[read - Catalog.Count];

    /// <summary>A read's mate, or the read itself.</summary>
    public int MateOf(int read) => IsLong(read) ? read : Catalog.MateOf(read);

    public bool IsLong(int read) => read >= Catalog.Count || Kinds.IsLong(read);

    public IEnumerable<int> LongReads() => Enumerable.Range(0, Count).Where(IsLong);

    /// <summary>Starts loading the reads that come a little after one in a list.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(List<PlacedRead> reads, int current)
    {
        if (current + (2 * Lookahead) < reads.Count)
        {
            sources.Prefetch(reads[current + (2 * Lookahead)].Read);
        }

        if (current + Lookahead < reads.Count && sources[reads[current + Lookahead].Read] is { Start: >= 0 } near)
        {
            pieces.Prefetch(near.Start);
            pieces.Prefetch(near.Start + Math.Min(near.Length, BasesPerCacheLine));
        }
    }

    /// <summary>A read as it lies along its contig.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte[] Of(PlacedRead read) => Of(read, new Interval(0, LengthOf(read.Read)));

    /// <summary>Some bases of that, which count from its left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte[] Of(PlacedRead read, Interval bases)
    {
        if (!read.IsReverse)
        {
            return Of(read.Read, bases);
        }

        var letters = Of(read.Read, new Pose(LengthOf(read.Read), isReverse: true).Of(bases));
        Dna.ReverseComplementInPlace(letters);
        return letters;
    }

    /// <summary>
    /// As much of a long read as may lie in a range of its contig, and where that should start in it.
    /// </summary>
    public (byte[] Letters, int Start) Excerpt(PlacedRead read, Interval range)
    {
        var wanted = range.Widened(ReadKind.Long.Shift / 2).Within(read.Span);
        return (Of(read, new Interval(OffsetOf(wanted.Start), OffsetOf(wanted.End))), wanted.Start - range.Start);

        int OffsetOf(int position) => (int)((long)(position - read.Start) * LengthOf(read.Read) / read.Span.Length);
    }

    /// <summary>Some bases of a read as it was sequenced.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte[] Of(int read, Interval bases)
    {
        var (start, letters) = (sources[read].Start, new byte[bases.Length]);
        if (start >= 0)
        {
            pieces.Spell(start + bases.Start, letters);
        }
        else
        {
            SpellWithGaps((int)~start, (int)(~start >> 32) + bases.Start, letters);
        }

        return letters;
    }

    private Source SourceOf(int firstPiece, Interval bases) =>
        new(
            Catalog.PieceOffsets[firstPiece] == 0 && bases.End <= pieces.Lengths[firstPiece]
                ? pieces.Starts[firstPiece] + bases.Start
                : ~(((long)bases.Start << 32) | (uint)firstPiece),
            bases.Length
        );

    private void SpellWithGaps(int firstPiece, int offset, Span<byte> letters)
    {
        letters.Fill(Dna.Unknown);
        var (read, wanted) = (Catalog.PieceReads[firstPiece], new Interval(offset, offset + letters.Length));
        for (var piece = firstPiece; piece < pieces.Count && Catalog.PieceReads[piece] == read; piece++)
        {
            var start = Catalog.PieceOffsets[piece];
            if (wanted.Within(new Interval(start, start + pieces.Lengths[piece])) is { Length: > 0 } known)
            {
                pieces.Spell(piece, known.Start - start, letters.Slice(known.Start - offset, known.Length));
            }
        }
    }

    /// <param name="Start">
    /// Where its bases start. If it has Ns: their offset in the read above its first piece, with all bits flipped.
    /// </param>
    /// <param name="Length">The bases to keep.</param>
    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct Source(long Start, int Length);
}
