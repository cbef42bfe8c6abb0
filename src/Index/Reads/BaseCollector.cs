using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Traversal;

namespace Bwtbin.Index.Reads;

/// <summary>
/// Collects the bases that an inversion passes on the forward strands. Writing each base to its place would cost three
/// cache misses. But a row shows the first few bases of its suffix, so only every few steps count; and each piece
/// gathers a word of bases before they go to their place.
/// </summary>
internal sealed class BaseCollector
{
    private const int BasesPerWord = Word.Size / Dna.CodeBits;
    private const int WalksPerPass = 256;

    // The bases taken at once, which must divide a word. Few walks lie too far apart in the larger table.
    private const int LongPrefix = 8;
    private const int ShortPrefix = 4;
    private const long MinPiecesForLongPrefix = 1 << 18;

    private readonly ReadCatalog catalog;
    private readonly Action<ReadOnlySpan<PackedBases>> take;
    private readonly RowPrefixes prefixes;
    private readonly Region<ulong> words;

    /// <param name="index">The index to be inverted.</param>
    /// <param name="take">Takes full words, from many threads at once.</param>
    /// <param name="scope">Holds one word for each piece.</param>
    public BaseCollector(ReadIndex index, Action<ReadOnlySpan<PackedBases>> take, DisposalScope scope)
    {
        (catalog, this.take) = (index.Catalog, take);
        prefixes = new RowPrefixes(
            index.Tree,
            index.Summary.Pieces < MinPiecesForLongPrefix ? ShortPrefix : LongPrefix
        );
        words = scope.Allocate<ulong>(index.Summary.Pieces);
    }

    public static long BytesFor(long pieces) => sizeof(ulong) * pieces;

    public void Record(WalkStep step)
    {
        var pastPrefix = step.Length % prefixes.K;
        if (pastPrefix > 0)
        {
            Collect(step.Last, pastPrefix);
        }
        else if (step.Length > 0)
        {
            Collect(step, prefixes.K);
        }
    }

    /// <summary>Hands over the start of each piece, which the inversion reached last.</summary>
    public void Finish(RunContext run) => run.ForRanges(words.Length, WalksPerPass, (first, end) =>
        {
            Span<PackedBases> starts = stackalloc PackedBases[(int)(end - first)];
            for (var piece = (int)first; piece < end; piece++)
            {
                starts[piece - (int)first] = new PackedBases(piece, catalog.PieceLengths[piece], words[piece]);
            }

            take(starts);
        });

    /// <summary>Puts so many of each suffix's first bases in front of its piece's word.</summary>
    private void Collect(WalkStep step, int count)
    {
        Span<int> pieces = stackalloc int[(int)Math.Min(step.Count, WalksPerPass)];
        Span<ulong> codes = stackalloc ulong[pieces.Length];
        var hint = 0;
        for (long start = 0; start < step.Count; start += WalksPerPass)
        {
            var forward = 0;
            for (var i = start; i < Math.Min(step.Count, start + WalksPerPass); i++)
            {
                words.Prefetch(pieces[forward] = step.Piece(i));
                codes[forward] = prefixes.At(step.Row(i), step.Length, ref hint) & Dna.KmerMask(count);
                forward += 1 - StringNumber.StrandOf(step.String(i));
            }

            for (var i = 0; i < forward; i++)
            {
                words[pieces[i]] = (words[pieces[i]] << (count * Dna.CodeBits)) | codes[i];
            }

            if (step.Length % BasesPerWord == 0)
            {
                HandOver(pieces[..forward], step.Length);
            }
        }
    }

    private void HandOver(ReadOnlySpan<int> pieces, int fromEnd)
    {
        Span<PackedBases> full = stackalloc PackedBases[pieces.Length];
        for (var i = 0; i < pieces.Length; i++)
        {
            full[i] = new PackedBases(pieces[i], fromEnd, words[pieces[i]]);
        }

        take(full);
    }
}
