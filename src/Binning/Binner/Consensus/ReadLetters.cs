using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Consensus;

/// <summary>Spells any read on either strand, as far as it is sequence of a genome. It takes 12 bytes a read.</summary>
internal sealed class ReadLetters
{
    public const int BytesPerRead = 12;

    private const int Lookahead = 8;
    private const int BasesPerCacheLine = 64 * PackedPieces.BasesPerByte;

    private readonly PackedPieces pieces;
    private readonly Region<Source> sources;

    /// <param name="catalog">The reads.</param>
    /// <param name="pieces">Their bases.</param>
    /// <param name="lengths">How many bases of each to keep.</param>
    /// <param name="scope">Holds the memory.</param>
    public ReadLetters(ReadCatalog catalog, PackedPieces pieces, ReadOnlySpan<int> lengths, DisposalScope scope)
    {
        (Catalog, this.pieces) = (catalog, pieces);
        sources = scope.Allocate<Source>(catalog.Count);
        var (reads, offsets) = (catalog.PieceReads, catalog.PieceOffsets);
        for (var piece = pieces.Count - 1; piece >= 0; piece--)
        {
            var length = lengths[reads[piece]];
            var isWhole = offsets[piece] == 0 && length <= pieces.Lengths[piece];
            sources[reads[piece]] = new Source(isWhole ? pieces.Starts[piece] : ~piece, length);
        }
    }

    public ReadCatalog Catalog { get; }

    public int LengthOf(int read) => sources[read].Length;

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
    public byte[] Of(PlacedRead read)
    {
        var (start, length) = sources[read.Read];
        var letters = new byte[length];
        if (start >= 0)
        {
            pieces.Spell(start, letters);
        }
        else
        {
            SpellWithGaps(read.Read, (int)~start, letters);
        }

        if (read.IsReverse)
        {
            Dna.ReverseComplementInPlace(letters);
        }

        return letters;
    }

    private void SpellWithGaps(int read, int firstPiece, Span<byte> letters)
    {
        letters.Fill(Dna.Unknown);
        for (var piece = firstPiece; piece < pieces.Count && Catalog.PieceReads[piece] == read; piece++)
        {
            var rest = letters[Math.Min(letters.Length, Catalog.PieceOffsets[piece])..];
            pieces.Spell(piece, 0, rest[..Math.Min(rest.Length, pieces.Lengths[piece])]);
        }
    }

    /// <param name="Start">Where the read starts; or if it has Ns, its first piece with all bits flipped.</param>
    /// <param name="Length">The bases to keep.</param>
    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct Source(long Start, int Length);
}
