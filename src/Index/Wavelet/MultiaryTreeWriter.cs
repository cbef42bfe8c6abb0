using System.Runtime.CompilerServices;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Index.Wavelet;

/// <summary>Takes the symbols of a BWT, in any order, and then counts them into a <see cref="MultiaryTree"/>.</summary>
internal readonly struct MultiaryTreeWriter(Region<MultiaryTree.Line> lines)
{
    public const long LinesPerSuperblock = 1 << (MultiaryTree.SuperblockShift - MultiaryTree.LineShift);

    public MultiaryTreeWriter(long rows, DisposalScope scope)
        : this(scope.Allocate<MultiaryTree.Line>(LinesFor(rows))) { }

    public static long LinesFor(long rows) => (rows >> MultiaryTree.LineShift) + 1;

    public static long SuperblocksFor(long rows) => (rows >> MultiaryTree.SuperblockShift) + 1;

    /// <summary>
    /// The tree of some counted lines, given each superblock's own count of each base, which this overwrites.
    /// </summary>
    public static MultiaryTree Assemble(Stored<MultiaryTree.Line> lines, Region<long> superblocks, long rows)
    {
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

    /// <summary>
    /// Adds symbols from a row on; unused places must be 0. Threads must not share a word of 64 rows.
    /// </summary>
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

    public MultiaryTree Finish(long rows, DisposalScope scope, RunContext run)
    {
        var all = lines;
        var superblocks = scope.Allocate<long>(SuperblocksFor(rows) * Dna.Size);
        run.ForRanges(all.Length, LinesPerSuperblock, (start, end) =>
            new MultiaryTreeWriter(all.Slice(start, end - start)).Count(
                superblocks.Slice(start / LinesPerSuperblock * Dna.Size, Dna.Size).Span
            )
        );
        return Assemble(new(all), superblocks, rows);
    }

    /// <summary>Counts the lines as one superblock, and gives its totals.</summary>
    public void Count(Span<long> totals)
    {
        Span<long> counts = stackalloc long[Dna.Size];
        for (long i = 0; i < lines.Length; i++)
        {
            ref var line = ref lines[i];
            var first = line.Half(0);
            var second = line.Half(1);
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
