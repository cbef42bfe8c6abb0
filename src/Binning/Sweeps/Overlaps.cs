using System.Numerics;
using System.Runtime.CompilerServices;
using Bwtbin.Binning.Kmers;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Traversal;

namespace Bwtbin.Binning.Sweeps;

/// <summary>A row that shares so many bases with the row above, and cannot be extended left together with it. Longer ones sort first.</summary>
internal readonly struct Seam(long row, int length) : IKeyed
{
    /// <summary>Longer matches are recorded as this long.</summary>
    public const int Longest = (1 << (64 - Limits.RowBits)) - 1;

    public ulong Key { get; } = ((ulong)(Longest - Math.Min(length, Longest)) << Limits.RowBits) | (ulong)row;

    public long Row => (long)Key & Limits.RowMask;

    public int Length => Longest - (int)(Key >> Limits.RowBits);
}

/// <summary>
/// Maximal exact matches between reads that are neighbours in the BWT. Where two neighbouring rows have the same base
/// before them, a longer match joins the same reads; so these alone connect all reads that share a k-mer, for every k.
/// </summary>
internal static class Overlaps
{
    private const int Lookahead = 16;

    /// <summary>Calls back with the two reads and the length of each match of at least <paramref name="shortest"/> bases, the longest first.</summary>
    public static void ForEach(ReadIndex index, int shortest, Action<int, int, int> visit, RunContext run)
    {
        using var scratch = new Ownership();
        var collectors = index.Traverse(() => new Collector(scratch.Add(new NativeList<Seam>()), shortest), int.MaxValue, run);
        var seams = scratch.Add(NativeList.Join(collectors.Select(collector => collector.Seams))).Items;
        RadixSort.Sort(seams, run);

        var rows = BitVector.Allocate(index.Summary.Rows, scratch);
        run.ForRanges(seams.Length, 1 << 20, (start, end) =>
        {
            for (var i = start; i < end; i++)
            {
                rows.Prefetch(seams[Math.Min(end - 1, i + Lookahead)].Row);
                rows.SetWindow(seams[i].Row - 1, 0b11);
            }
        });

        var reads = new RowValues<int>(rows, scratch);
        var pieceReads = index.Catalog.PieceReads;
        reads.Fill(index, Strands.Both, shortest, (text, _) => pieceReads[text >> 1], run);
        for (long i = 0; i < seams.Length; i++)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            reads.Prefetch(seams[Math.Min(seams.Length - 1, i + (2 * Lookahead))].Row);
            reads[seams[Math.Min(seams.Length - 1, i + Lookahead)].Row, 1].Prefetch(0);
            var pair = reads[seams[i].Row - 1, 2];
            visit(pair[0], pair[1], seams[i].Length);
        }
    }

    private readonly record struct Collector(NativeList<Seam> Seams, int Shortest) : ISuffixLinkVisitor
    {
        public void Expect(int depth, long row)
        {
        }

        public void VisitNode(SuffixNode node)
        {
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void VisitBranches(int depth, long row, ulong branches, ulong runStarts)
        {
            for (; depth >= Shortest && runStarts != 0; runStarts &= runStarts - 1)
            {
                Seams.Add(new Seam(row + BitOperations.TrailingZeroCount(runStarts), depth));
            }
        }
    }
}
