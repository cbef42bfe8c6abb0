using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Sequences;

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

    /// <summary>Those of the pieces, if the index has any.</summary>
    public Qualities? Qualities { get; init; }

    /// <summary>The reads of the index, and the further parts.</summary>
    public int Count => (int)sources.Length;

    public int LengthOf(int read) => sources[read].Length;

    /// <summary>A read's number in the index.</summary>
    public int InIndex(int read) => read < Catalog.Count ? read : readsOfFurther[read - Catalog.Count];

    /// <summary>A read's mate, or the read itself.</summary>
    public int MateOf(int read) => IsLong(read) ? read : Catalog.MateOf(read);

    public bool IsLong(int read) => read >= Catalog.Count || Kinds.IsLong(read);

    public IEnumerable<int> LongReads() => Enumerable.Range(0, Count).Where(IsLong);

    /// <summary>Some of the reads, as they were sequenced.</summary>
    public Texts TextsOf(List<int> reads) => new([.. reads.Select(LengthOf)], (i, bases) => Of(reads[i], bases));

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
            Qualities?.Prefetch(near.Start);
            pieces.Prefetch(near.Start + Math.Min(near.Length, BasesPerCacheLine));
        }
    }

    /// <summary>A read as it lies along its contig.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte[] Of(PlacedRead read) => Of(read, new Interval(0, LengthOf(read.Read)));

    /// <summary>The same, into an array of its length.</summary>
    public void Spell(PlacedRead read, byte[] letters)
    {
        Spell(read.Read, new Interval(0, letters.Length), letters);
        Dna.ReverseComplementInPlace(letters.AsSpan(0, read.IsReverse ? letters.Length : 0));
    }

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
    /// The levels of a short read's qualities, as it lies along its contig. It must have room for them.
    /// </summary>
    public Span<byte> LevelsOf(PlacedRead read, Span<byte> room)
    {
        var (start, length) = sources[read.Read];
        var levels = room[..length];
        levels.Clear();
        if (Qualities is not null && start >= 0)
        {
            Qualities.Spell(start, levels);
        }
        else if (Qualities is not null)
        {
            foreach (var (position, bases) in PiecesOf(start, new Interval(0, length)))
            {
                Qualities.Spell(position, levels[bases.Start..bases.End]);
            }
        }

        levels[..(read.IsReverse ? length : 0)].Reverse();
        return levels;
    }

    /// <summary>As much of a long read as may lie in a range of its contig, counting from its left.</summary>
    /// <returns>Those bases, and where they should start in the contig.</returns>
    public (Interval Bases, int Start) Excerpt(PlacedRead read, Interval range)
    {
        var wanted = range.Widened(ReadKind.Long.Shift / 2).Within(read.Span);
        return (new Interval(OffsetOf(wanted.Start), OffsetOf(wanted.End)), wanted.Start);

        int OffsetOf(int position) => (int)((long)(position - read.Start) * LengthOf(read.Read) / read.Span.Length);
    }

    /// <summary>Where a read would lie with all that was cut off it, under its number in the index.</summary>
    public PlacedRead Whole(PlacedRead read)
    {
        var (number, (start, length)) = (InIndex(read.Read), sources[read.Read]);
        var before =
            !IsLong(read.Read) || length == 0 ? 0
            : start >= 0 ? (int)(start - pieces.Starts[Catalog.FirstPieceFrom(number)])
            : (int)(~start >> 32);
        var bases = new Interval(-before, read.Span.Length + Catalog.Lengths[number] - before - length);
        return read.At(read.Pose.Of(bases)) with { Read = number };
    }

    /// <summary>Some bases of a read as it was sequenced.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte[] Of(int read, Interval bases)
    {
        var letters = new byte[bases.Length];
        Spell(read, bases, letters);
        return letters;
    }

    private void Spell(int read, Interval bases, byte[] letters)
    {
        var start = sources[read].Start;
        if (start >= 0)
        {
            pieces.Spell(start + bases.Start, letters);
        }
        else
        {
            letters.AsSpan().Fill(Dna.Unknown);
            SpellPieces(start, bases, letters);
        }
    }

    private Source SourceOf(int firstPiece, Interval bases) =>
        new(
            Catalog.PieceOffsets[firstPiece] == 0 && bases.End <= pieces.Lengths[firstPiece]
                ? pieces.Starts[firstPiece] + bases.Start
                : ~(((long)bases.Start << 32) | (uint)firstPiece),
            bases.Length
        );

    private void SpellPieces(long start, Interval wanted, byte[] letters)
    {
        foreach (var (position, bases) in PiecesOf(start, wanted))
        {
            pieces.Spell(position, letters.AsSpan(bases.Start..bases.End));
        }
    }

    /// <summary>Where each run of known bases starts, of some in a read with Ns, and which of them it is.</summary>
    private IEnumerable<(long Position, Interval Bases)> PiecesOf(long start, Interval wanted)
    {
        var (first, read) = ((int)~start, Catalog.PieceReads[(int)~start]);
        for (var piece = first; piece < pieces.Count && Catalog.PieceReads[piece] == read; piece++)
        {
            var offset = Catalog.PieceOffsets[piece] - (int)(~start >> 32);
            if (wanted.Within(new Interval(offset, offset + pieces.Lengths[piece])) is { Length: > 0 } known)
            {
                yield return (pieces.Starts[piece] + known.Start - offset, known.Shifted(-wanted.Start));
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
