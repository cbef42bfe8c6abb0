using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Construction;

/// <summary>A suffix whose row is known: the number of its string within a batch, and its offset there.</summary>
internal readonly record struct Landmark(int Text, int Offset, long Row);

/// <summary>The BWT of some long strings, from their suffix array, with the rows of evenly spaced suffixes.</summary>
/// <param name="Strings">The strings, by their numbers in the whole index, ascending.</param>
/// <param name="Tree">Their BWT.</param>
/// <param name="Landmarks">In text order. Each string's last is its empty suffix.</param>
internal sealed record SortedBatch(List<int> Strings, MultiaryTree Tree, List<Landmark> Landmarks)
{
    /// <summary>Each separator is a symbol of its own, and symbols have 16 bits.</summary>
    public const int MostStrings = ushort.MaxValue - Dna.Size;

    private const int Lookahead = 32;

    public static SortedBatch Of(List<int> strings, PackedPieces pieces, int spacing, Ownership owner, RunContext run)
    {
        using var scratch = new Ownership();
        var symbols = Spell(strings, pieces, scratch);
        var suffixes = scratch.Allocate<int>(symbols.Length);
        SuffixSorter<ushort>.Sort(symbols, strings.Count + Dna.Size, suffixes, run.Cancellation);

        var writer = new MultiaryTreeWriter(symbols.Length, owner);
        var spacedRows = new int[(symbols.Length / spacing) + 1];
        for (var row = 0; row < symbols.Length; row++)
        {
            symbols.Prefetch(suffixes[Math.Min(symbols.Length - 1, row + Lookahead)]);
            var position = suffixes[row];
            var code = position == 0 ? -1 : symbols[position - 1] - strings.Count;
            writer.Write(row, SymbolWord.Of(code < 0 ? Dna.Separator : code));
            if (position % spacing == 0)
            {
                spacedRows[position / spacing] = row;
            }
        }

        var landmarks = new List<Landmark>();
        for (int text = 0, start = 0; text < strings.Count; start += landmarks[^1].Offset + 1, text++)
        {
            var length = pieces.Lengths[StringNumber.PieceOf(strings[text])];
            for (var mark = (start / spacing) + 1; mark * spacing < start + length; mark++)
            {
                landmarks.Add(new Landmark(text, (mark * spacing) - start, spacedRows[mark]));
            }

            landmarks.Add(new Landmark(text, length, Row: text));
        }

        return new SortedBatch(strings, writer.Finish(symbols.Length, owner, run), landmarks);
    }

    /// <summary>The strings end to end. The i-th separator is the symbol i, and the bases follow the last.</summary>
    private static Region<ushort> Spell(List<int> strings, PackedPieces pieces, Ownership owner)
    {
        var symbols = owner.Allocate<ushort>(strings.Sum(text => pieces.Lengths[StringNumber.PieceOf(text)] + 1));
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
