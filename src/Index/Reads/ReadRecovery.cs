using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Traversal;

namespace Bwtbin.Index.Reads;

/// <summary>Gets reads back from the BWT.</summary>
internal static class ReadRecovery
{
    /// <summary>The memory that <see cref="AllPieces"/> takes.</summary>
    public static long BytesFor(IndexSummary index) =>
        PackedPieces.BytesFor(index.Pieces, index.Bases) + BaseCollector.BytesFor(index.Pieces);

    /// <summary>Every piece, by one inversion.</summary>
    public static PackedPieces AllPieces(ReadIndex index, RunContext run)
    {
        using var scope = new DisposalScope();
        using var scratch = new DisposalScope();
        var pieces = scope.Add(Blank(index));
        var bases = new BaseCollector(index, pieces.Fill, scratch);
        index.Invert(Strands.Forward, bases.Record, run);
        bases.Finish(run);
        scope.Transfer();
        return pieces;
    }

    /// <summary>Every piece, with its bases yet to be filled in.</summary>
    public static PackedPieces Blank(ReadIndex index)
    {
        var pieces = new PackedPieces();
        foreach (var length in index.Catalog.PieceLengths)
        {
            pieces.AddBlank(length);
        }

        return pieces;
    }

    public static byte[] One(ReadIndex index, int read)
    {
        var letters = new byte[index.Catalog.Lengths[read]];
        Spell(index.Catalog, read, letters, (piece, target) =>
        {
            var row = 2L * piece;
            for (var i = target.Length - 1; i >= 0; i--)
            {
                (var code, row) = index.Tree.Step(row);
                target[i] = Dna.LetterOf(code);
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
