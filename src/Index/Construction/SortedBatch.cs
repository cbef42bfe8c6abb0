using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Construction;

/// <summary>The BWT of some long strings, from their suffix array.</summary>
internal static class SortedBatch
{
    /// <summary>Each separator is a symbol of its own, and symbols have 16 bits.</summary>
    public const int MaxStrings = ushort.MaxValue - Dna.Size;

    private const int Lookahead = 32;

    /// <summary>The strings go by their numbers in the whole index, ascending.</summary>
    public static MultiaryTree BwtOf(List<int> strings, PackedPieces pieces, DisposalScope scope, RunContext run)
    {
        using var scratch = new DisposalScope();
        var symbols = Spell(strings, pieces, scratch);
        var suffixes = scratch.Allocate<int>(symbols.Length);
        SuffixSorter<ushort>.Sort(symbols, strings.Count + Dna.Size, suffixes, run.Cancellation);

        var writer = new MultiaryTreeWriter(symbols.Length, scope);
        for (var row = 0; row < symbols.Length; row++)
        {
            symbols.Prefetch(suffixes[Math.Min(symbols.Length - 1, row + Lookahead)]);
            var position = suffixes[row];
            var code = position == 0 ? -1 : symbols[position - 1] - strings.Count;
            writer.Write(row, SymbolWord.Of(code < 0 ? Dna.Separator : code));
        }

        return writer.Finish(symbols.Length, scope, run);
    }

    /// <summary>The strings end to end. The i-th separator is the symbol i, and the bases follow the last.</summary>
    private static Region<ushort> Spell(List<int> strings, PackedPieces pieces, DisposalScope scope)
    {
        var symbols = scope.Allocate<ushort>(strings.Sum(text => pieces.Lengths[StringNumber.PieceOf(text)] + 1));
        long next = 0;
        foreach (var (separator, text) in strings.Index())
        {
            for (int offset = 0, length = pieces.Lengths[StringNumber.PieceOf(text)]; offset < length; offset++)
            {
                symbols[next++] = (ushort)(strings.Count + pieces.CodeOfString(text, offset));
            }

            symbols[next++] = (ushort)separator;
        }

        return symbols;
    }
}
