using System.Runtime.CompilerServices;
using Bwtbin.Index.Bits;

namespace Bwtbin.Index.Wavelet;

/// <summary>
/// A BWT with rank queries, and so with the LF mapping of an FM-index (Ferragina and Manzini 2000). Hot loops take the
/// tree as a struct type argument, so that each layout gets its own machine code.
/// </summary>
internal interface IWaveletTree
{
    SymbolTotals Totals { get; }

    /// <summary>
    /// The symbols of rows 64 × <paramref name="word"/> onwards. Those past the last row mean nothing.
    /// </summary>
    SymbolWord WordAt(long word);

    /// <summary>
    /// The LF mapping: the rows that sort before <paramref name="code"/> followed by <paramref name="row"/>'s suffix.
    /// </summary>
    long Lf(int code, long row);

    /// <summary>The symbol before a row's suffix, and the row that LF leads to; from a separator, to 0.</summary>
    (int Symbol, long Row) Step(long row);

    /// <summary>Starts loading what a query at this row reads first.</summary>
    void Prefetch(long row);

    /// <summary>Drops from resident memory whatever of it lies in a file.</summary>
    void Evict();

    /// <summary>Runs a job with this tree's own type.</summary>
    void Accept(ITreeJob job);
}

/// <summary>Work whose loops are specialised for the layout of the tree.</summary>
internal interface ITreeJob
{
    void Run<TTree>(TTree tree)
        where TTree : struct, IWaveletTree;
}

/// <summary>What every layout derives from <see cref="IWaveletTree"/>.</summary>
internal static class WaveletTree
{
    /// <summary>The symbols of 1 to 64 rows, in the lowest places. It touches no memory beyond theirs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SymbolWord Window<TTree>(this TTree tree, long row, long count)
        where TTree : IWaveletTree =>
        SymbolWord.Join(tree.WordAt(row >> Word.Shift), tree.WordAt((row + count - 1) >> Word.Shift), row);
}
