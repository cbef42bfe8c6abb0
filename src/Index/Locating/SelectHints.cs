using System.Runtime.CompilerServices;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Locating;

/// <summary>
/// Narrows the search for the row that LF maps to a given row: select, for which the index stores nothing.
/// It is made by probing the tree at even steps, which are the closer the more searches there are to make.
/// </summary>
internal readonly struct SelectHints
{
    private const int MinShift = 9;

    // The rows of one base are about a quarter of all.
    private const int HintsPerProbeShift = 1;

    private readonly Region<uint> probes;
    private readonly int shift;
    private readonly long lastWord;

    private SelectHints(Region<uint> probes, int shift, long rows) =>
        (this.probes, this.shift, lastWord) = (probes, shift, (rows - 1) >> Word.Shift);

    public static SelectHints Build<TTree>(TTree tree, long maxProbes, DisposalScope scope, RunContext run)
        where TTree : struct, IWaveletTree
    {
        var rows = tree.Totals.Rows;
        var shift = Math.Max(MinShift, (int)long.Log2(rows / Math.Max(1, maxProbes)) + 1);
        var hints = new SelectHints(
            scope.Allocate<uint>((rows >> (shift - HintsPerProbeShift)) + (2 * Dna.Size)),
            shift,
            rows
        );
        run.ForRanges((rows >> shift) + 1, RunContext.ItemsPerTask, (first, end) =>
        {
            for (var probe = first; probe < end; probe++)
            {
                tree.Prefetch((probe + Dna.Size) << shift);
                hints.Record(tree, probe, rows);
            }
        });
        return hints;
    }

    /// <summary>The first and last word that may hold the base whose suffix is in this row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (long First, long Last) WordsOf(int code, long row)
    {
        var slot = SlotOf(code, row);
        return (
            (long)probes[slot] << (shift - Word.Shift),
            Math.Min(lastWord, ((probes[slot + 1] + 1L) << (shift - Word.Shift)) - 1)
        );
    }

    public void Prefetch(int code, long row) => probes.Prefetch(SlotOf(code, row));

    // Each base has two slots to spare, so that no two bases share one.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long SlotOf(int code, long row) => (row >> (shift - HintsPerProbeShift)) + (2 * code);

    /// <summary>
    /// A slot gets the probe after which its first row's base lies; a base's last slot, the last probe.
    /// </summary>
    private void Record<TTree>(TTree tree, long probe, long rows)
        where TTree : struct, IWaveletTree
    {
        var isLast = probe == rows >> shift;
        for (var code = 0; code < Dna.Size; code++)
        {
            var first = SlotOf(code, tree.Lf(code, probe << shift) - 1) + 1;
            var last = SlotOf(code, tree.Lf(code, isLast ? rows : (probe + 1) << shift) - 1) + (isLast ? 1 : 0);
            for (var slot = first; slot <= last; slot++)
            {
                probes[slot] = (uint)probe;
            }
        }
    }
}
