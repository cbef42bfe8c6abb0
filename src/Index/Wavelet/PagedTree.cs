using System.Runtime.CompilerServices;
using Bwtbin.Index.Memory;

namespace Bwtbin.Index.Wavelet;

/// <summary>A <see cref="MultiaryTree"/> of which at most so many bytes are resident, if it lies in a file.</summary>
internal readonly struct PagedTree(MultiaryTree tree, long maxResident, int threads) : IWaveletTree
{
    private readonly Pager pager = new(tree.Lines.As<byte>(), maxResident, threads);

    public SymbolTotals Totals => tree.Totals;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SymbolWord WordAt(long word)
    {
        pager.Touch((word >> 1) * Pages.CacheLine);
        return tree.WordAt(word);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Lf(int code, long row)
    {
        pager.Touch((row >> MultiaryTree.LineShift) * Pages.CacheLine);
        return tree.Lf(code, row);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Symbol, long Row) Step(long row)
    {
        pager.Touch((row >> MultiaryTree.LineShift) * Pages.CacheLine);
        return tree.Step(row);
    }

    // A prefetch never faults, and so maps nothing.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(long row) => tree.Prefetch(row);

    public void Evict() => tree.Evict();

    public void Accept(ITreeJob job) => job.Run(this);
}
