using System.Runtime.CompilerServices;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Index.Wavelet;

/// <summary>Takes the symbols of a BWT, in any order, and then counts them into a <see cref="MultiaryTree"/>.</summary>
internal sealed class MultiaryTreeWriter(long rows, Ownership owner)
{
    private const long LinesPerSuperblock = 1 << (MultiaryTree.SuperblockShift - MultiaryTree.LineShift);

    private readonly Region<MultiaryTree.Line> lines = owner.Allocate<MultiaryTree.Line>((rows >> MultiaryTree.LineShift) + 1);

    /// <summary>The same symbols as a tree of any layout, counted anew.</summary>
    public static MultiaryTree Copy(IWaveletTree tree, Ownership owner, RunContext run)
    {
        var rows = tree.Totals.Rows;
        var writer = new MultiaryTreeWriter(rows, owner);
        run.ForRanges(rows, 1 << MultiaryTree.SuperblockShift, (start, end) =>
        {
            for (var row = start; row < end; row += Word.Size)
            {
                writer.Write(row, tree.WordAt(row >> Word.Shift).Extract(Word.Lowest(Math.Min(Word.Size, end - row))));
            }
        });
        return writer.Finish(run);
    }

    /// <summary>Adds symbols from a row on; unused places must be 0. Threads must not share a word of 64 rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(long row, SymbolWord symbols)
    {
        var word = row >> Word.Shift;
        lines[word >> 1].Half(word) |= symbols << (int)row;
        var overflow = symbols.Overflow(row);
        if ((overflow.Low | overflow.High | overflow.Separators) != 0)
        {
            lines[(word + 1) >> 1].Half(word + 1) |= overflow;
        }
    }

    public MultiaryTree Finish(RunContext run)
    {
        var superblocks = owner.Allocate<long>(((rows >> MultiaryTree.SuperblockShift) + 1) * Dna.Size);
        run.ForRanges(lines.Length, LinesPerSuperblock, (start, end) =>
            CountSuperblock(start, end, superblocks.Slice(start / LinesPerSuperblock * Dna.Size, Dna.Size).Span));

        // The blank places after the last row were counted as A.
        superblocks[superblocks.Length - Dna.Size] -= (lines.Length << MultiaryTree.LineShift) - rows;
        var counts = new long[Dna.Size + 1];
        for (long i = 0; i < superblocks.Length; i++)
        {
            counts[i % Dna.Size] += superblocks[i];
        }

        counts[Dna.Separator] = rows - counts.Sum();
        var totals = new SymbolTotals(counts);
        for (var code = 0; code < Dna.Size; code++)
        {
            var row = totals.FirstRow(code);
            for (long i = code; i < superblocks.Length; i += Dna.Size)
            {
                (superblocks[i], row) = (row, row + superblocks[i]);
            }
        }

        return new MultiaryTree(lines, superblocks, totals);
    }

    private void CountSuperblock(long start, long end, Span<long> totals)
    {
        Span<long> counts = stackalloc long[Dna.Size];
        for (var i = start; i < end; i++)
        {
            ref var line = ref lines[i];
            var (first, second) = (line.Half(0), line.Half(1));
            for (var code = 0; code < Dna.Size; code++)
            {
                var toMiddle = counts[code] + Word.Ones(first.Matches(code));
                line.Count(code) = (uint)toMiddle;
                counts[code] = toMiddle + Word.Ones(second.Matches(code));
            }
        }

        counts.CopyTo(totals);
    }
}
