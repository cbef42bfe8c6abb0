using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Format;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Index.Wavelet;

/// <summary>
/// A multiary wavelet tree (Ferragina, Manzini, Mäkinen and Navarro 2007) whose one node has a child for each symbol.
/// The levels and counts of 128 rows share a cache line: 4 bits a row, and one miss for every rank at a row.
/// </summary>
internal readonly struct MultiaryTree(Stored<MultiaryTree.Line> stored, Region<long> superblocks, SymbolTotals totals)
    : IWaveletTree
{
    public const int LineShift = 7;
    public const int SuperblockShift = 24;

    private readonly Region<Line> lines = stored.Items;
    private readonly bool isMapped = stored.IsMapped;

    public SymbolTotals Totals => totals;

    public Stored<Line> Lines => new(lines, isMapped);

    /// <summary>The memory that it takes and cannot give back.</summary>
    public long HeldBytes => isMapped ? 0 : Lines.Bytes;

    public static long BytesFor(long rows) => MultiaryTreeWriter.LinesFor(rows) * Pages.CacheLine;

    public static MultiaryTree Load(SectionSet sections, SymbolTotals totals) =>
        new(sections.Find<Line>(SectionName.Lines), sections.Get<long>(SectionName.Superblocks), totals);

    public void Store(SectionSet sections)
    {
        sections.Add(SectionName.Lines, Lines);
        sections.Add(SectionName.Superblocks, new Stored<long>(superblocks));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SymbolWord WordAt(long word) => lines[word >> 1].Half(word);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Lf(int code, long row)
    {
        ref var line = ref lines[row >> LineShift];
        return Lf(ref line, code, row, line.Half(row >> Word.Shift).Matches(code));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Symbol, long Row) Step(long row)
    {
        ref var line = ref lines[row >> LineShift];
        ref var symbols = ref line.Half(row >> Word.Shift);
        if (symbols.IsSeparator(row))
        {
            return (Dna.Separator, 0);
        }

        var (low, high) = ((symbols.Low >> (int)row) & 1, (symbols.High >> (int)row) & 1);
        var matches = (symbols.Low ^ (low - 1)) & (symbols.High ^ (high - 1)) & ~symbols.Separators;
        var code = (int)(low + (2 * high));
        return (code, Lf(ref line, code, row, matches));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(long row) => lines.Prefetch(row >> LineShift);

    public void Evict() => Lines.Evict();

    public void Accept(ITreeJob job) => job.Run(this);

    /// <summary>Counts stand at the middle of a line: add what follows them, or subtract what precedes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long Lf(ref Line line, int code, long row, ulong matches)
    {
        var inFirstHalf = ((row >> Word.Shift) & 1) - 1;
        var between = Word.Ones(matches & (Word.Below(row) ^ (ulong)inFirstHalf));
        return superblocks[(row >> SuperblockShift << Dna.CodeBits) + (uint)code]
            + line.Count(code)
            + ((between ^ inFirstHalf) - inFirstHalf);
    }

    /// <summary>
    /// Each base's count from the superblock's start to the middle of the line, then the symbols of both halves.
    /// </summary>
    [StructLayout(LayoutKind.Explicit, Size = Pages.CacheLine)]
    internal struct Line
    {
        [FieldOffset(0)]
        private uint firstCount;

        [FieldOffset(Dna.Size * sizeof(uint))]
        private SymbolWord firstHalf;

        [UnscopedRef]
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ref uint Count(int code) => ref Unsafe.Add(ref firstCount, (uint)code);

        [UnscopedRef]
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ref SymbolWord Half(long word) => ref Unsafe.Add(ref firstHalf, (nint)word & 1);
    }
}
