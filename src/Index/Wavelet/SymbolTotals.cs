using Bwtbin.Index.Sequences;

namespace Bwtbin.Index.Wavelet;

/// <summary>How often each symbol occurs in a BWT, and so where its rows start.</summary>
internal readonly struct SymbolTotals(long[] counts)
{
    public long Rows => FirstRow(Dna.Size);

    /// <summary>The strings, whose separators prefix the first rows.</summary>
    public long Strings => counts[Dna.Separator];

    public long this[int symbol] => counts[symbol];

    /// <summary>
    /// The first row that starts with a base; for <see cref="Dna.Size"/>, the end of the last base's rows.
    /// </summary>
    public long FirstRow(int code)
    {
        var row = Strings;
        for (var smaller = 0; smaller < code; smaller++)
        {
            row += counts[smaller];
        }

        return row;
    }
}
