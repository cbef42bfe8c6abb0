using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Traversal;

namespace Bwtbin.Index.Reads;

/// <summary>Gets reads back from the BWT.</summary>
internal static class ReadRecovery
{
    private const int WalksPerPass = 256;

    /// <summary>Every piece, by one inversion.</summary>
    public static PackedPieces AllPieces(ReadIndex index, RunContext run)
    {
        var pieces = Blank(index);
        try
        {
            index.Invert(Strands.Forward, step => Record(step, pieces), run);
            return pieces;
        }
        catch
        {
            pieces.Dispose();
            throw;
        }
    }

    /// <summary>
    /// Room for every piece, for an inversion that has other work too and calls <see cref="Record"/>.
    /// </summary>
    public static PackedPieces Blank(ReadIndex index)
    {
        var pieces = new PackedPieces();
        foreach (var length in index.Catalog.PieceLengths)
        {
            pieces.AddBlank(length);
        }

        return pieces;
    }

    /// <summary>Writes down the bases that a step of an inversion has reached in the forward strands.</summary>
    public static void Record(WalkStep step, PackedPieces pieces)
    {
        // Blank places read as A already.
        if (step.Symbol is 0 or Dna.Separator)
        {
            return;
        }

        // A large batch's pieces outgrow the cache, so each pass prefetches what the next one touches.
        Span<long> positions = stackalloc long[(int)Math.Min(step.Count, WalksPerPass)];
        for (long start = 0; start < step.Count; start += WalksPerPass)
        {
            var some = step.Slice(start, Math.Min(WalksPerPass, step.Count - start));
            var forward = 0;
            for (var i = 0; i < some.Count; i++)
            {
                positions[forward] = some.Piece(i);
                forward += 1 - StringNumber.StrandOf(some.String(i));
            }

            foreach (var piece in positions[..forward])
            {
                pieces.PrefetchEndOf((int)piece);
            }

            foreach (ref var position in positions[..forward])
            {
                pieces.Prefetch(position = pieces.EndOf((int)position) - step.Length);
            }

            foreach (var position in positions[..forward])
            {
                pieces.Set(position, step.Symbol);
            }
        }
    }

    public static byte[] One(ReadIndex index, int read)
    {
        var letters = new byte[index.Catalog.Lengths[read]];
        Spell(index.Catalog, read, letters, (piece, target) =>
        {
            var row = 2L * piece;
            for (var i = target.Length - 1; i >= 0; i--)
            {
                var code = index.Tree.WordAt(row >> Word.Shift).BaseAt(row);
                target[i] = Dna.LetterOf(code);
                row = index.Tree.Lf(code, row);
            }
        });
        return letters;
    }

    /// <summary>Puts a read together from its gaps and its pieces.</summary>
    public static void Spell(ReadCatalog catalog, int read, Span<byte> letters, Action<int, Span<byte>> spellPiece)
    {
        var piece = catalog.FirstPieceFrom(read);
        var start = 0;
        foreach (var gap in catalog.GapsOf(read))
        {
            if (gap.Offset > start)
            {
                spellPiece(piece++, letters[start..gap.Offset]);
            }

            letters.Slice(gap.Offset, gap.Length).Fill((byte)gap.Letter);
            start = gap.Offset + gap.Length;
        }

        if (start < letters.Length)
        {
            spellPiece(piece, letters[start..]);
        }
    }
}
