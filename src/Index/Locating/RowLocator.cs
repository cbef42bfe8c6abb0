using System.Numerics;
using System.Runtime.CompilerServices;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Locating;

/// <summary>
/// The locate query of an FM-index: it finds the strings and offsets of rows. Ψ, the inverse of LF, leads from a row to
/// its string's separator, whose row is the string's number. So short reads need no suffix array, and a row costs at
/// most one step for each base of its read. A walk that meets another of the rows stops there. Only a very long string
/// makes it worth deriving <see cref="SuffixSamples"/>.
/// </summary>
internal sealed class RowLocator(ReadIndex index, RunContext run) : IDisposable
{
    private const int WalksPerTask = 1 << 11;
    private const int Lanes = 96;
    private const int ProbesPerWalk = 16;
    private const int BytesPerProbe = 8;
    private const int FilterBitsPerRowShift = 6;

    // A step of a lone walk takes about as long as deriving the samples takes for this many rows.
    private const int RowsPerStep = 512;
    private const int MinSteps = 1 << 12;

    private readonly DisposalScope scope = new();
    private SuffixSamples? samples;
    private (SelectHints Table, long Probes) hints;

    /// <summary>The places of some rows, which are distinct and ascending.</summary>
    public SuffixPlace[] Locate(long[] rows)
    {
        var batch = new Batch(this, rows);
        if (rows.Length > 0)
        {
            index.Tree.Accept(batch);
        }

        return batch.Resolve();
    }

    /// <summary>The strings of any rows, in their order. It overwrites the rows.</summary>
    public int[] StringsOf(long[] rows)
    {
        var order = Enumerable.Range(0, rows.Length).ToArray();
        Array.Sort(rows, order);
        var places = Locate([.. rows.Where((row, i) => i == 0 || row != rows[i - 1])]);
        var strings = new int[rows.Length];
        for (int i = 0, distinct = -1; i < rows.Length; i++)
        {
            distinct += i == 0 || rows[i] != rows[i - 1] ? 1 : 0;
            strings[order[i]] = places[distinct].String;
        }

        return strings;
    }

    private RunContext Run => run;

    public void Dispose() => scope.Dispose();

    private SelectHints HintsFor<TTree>(TTree tree, long walks)
        where TTree : struct, IWaveletTree
    {
        var probes = Math.Min(ProbesPerWalk * walks, run.Memory.BufferBudget / BytesPerProbe);
        if (hints.Probes == 0 || probes > 2 * hints.Probes)
        {
            scope.Dispose();
            hints = (SelectHints.Build(tree, probes, scope, run), probes);
        }

        return hints.Table;
    }

    /// <summary>One walk, in the middle of its search for the word that holds the next row.</summary>
    private record struct Lane(int Origin, int Steps, long Row, int Code, long FirstWord, long LastWord);

    private sealed class Batch(RowLocator locator, long[] rows) : ITreeJob
    {
        // Where each walk ended. A negative string is the complement of the number of the row that it met.
        private readonly SuffixPlace[] ends = new SuffixPlace[rows.Length];
        private readonly int filterShift =
            Word.Size - Word.Shift - Math.Max(0, int.Log2(rows.Length) + FilterBitsPerRowShift - Word.Shift);
        private ulong[] filter = [];
        private long[] firstRows = [];
        private SelectHints hints;
        private long maxSteps;
        private volatile bool needsSamples;

        public void Run<TTree>(TTree tree)
            where TTree : struct, IWaveletTree
        {
            var run = locator.Run;
            filter = new ulong[1L << (Word.Size - Word.Shift - filterShift)];
            Array.ForEach(rows, row => filter[HashOf(row) >> Word.Shift] |= 1UL << (int)HashOf(row));
            firstRows = [.. Enumerable.Range(0, Dna.Size).Select(tree.Totals.FirstRow)];
            hints = locator.HintsFor(tree, rows.Length);
            maxSteps = locator.samples is null ? Math.Max(MinSteps, tree.Totals.Rows / RowsPerStep) : long.MaxValue;
            run.ForRanges(rows.Length, WalksPerTask, (first, end) => WalkAll(tree, (int)first, (int)end));
            if (needsSamples)
            {
                (locator.samples, needsSamples) = (new SuffixSamples(tree, run), false);
                Run(tree);
            }
        }

        /// <summary>Follows each walk to the one that it met, and so on to one that reached a known place.</summary>
        public SuffixPlace[] Resolve()
        {
            var waiting = new Stack<int>();
            for (var walk = 0; walk < ends.Length; walk++)
            {
                for (var met = walk; ends[met].String < 0; met = ~ends[met].String)
                {
                    waiting.Push(met);
                }

                while (waiting.TryPop(out var earlier))
                {
                    var later = ends[~ends[earlier].String];
                    ends[earlier] = later with { Length = later.Length + ends[earlier].Length };
                }
            }

            return ends;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private ulong HashOf(long row) => ((ulong)row * SplitMix.Golden) >> filterShift;

        /// <summary>The lanes take one probe each in turn, so that each probe's line has time to arrive.</summary>
        private void WalkAll<TTree>(TTree tree, int next, int end)
            where TTree : struct, IWaveletTree
        {
            Span<Lane> lanes = stackalloc Lane[Lanes];
            var count = 0;
            while ((next < end || count > 0) && !needsSamples)
            {
                for (; next < end && count < Lanes; next++)
                {
                    lanes[count] = new Lane(next, 0, rows[next], 0, 0, 0);
                    count += GoesOn(ref lanes[count]) ? 1 : 0;
                }

                var active = lanes[..count];
                foreach (ref var lane in active)
                {
                    (lane.FirstWord, lane.LastWord) = hints.WordsOf(lane.Code, lane.Row);
                    tree.Prefetch(MiddleOf(lane) << Word.Shift);
                }

                while (Bisect(tree, active)) { }

                foreach (ref var lane in active)
                {
                    var rank = lane.Row - tree.Lf(lane.Code, lane.FirstWord << Word.Shift);
                    var place = BitOperations.TrailingZeroCount(
                        Word.Deposit(1UL << (int)rank, tree.WordAt(lane.FirstWord).Matches(lane.Code))
                    );
                    lane.Row = (lane.FirstWord << Word.Shift) + place;
                    lane.Steps++;
                    filter.Prefetch((int)(HashOf(lane.Row) >> Word.Shift));
                }

                count = 0;
                foreach (var lane in active)
                {
                    lanes[count] = lane;
                    count += GoesOn(ref lanes[count]) ? 1 : 0;
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static long MiddleOf(in Lane lane) => (lane.FirstWord + lane.LastWord + 1) >> 1;

        /// <summary>Halves every lane's range of words, and returns whether any is still more than one.</summary>
        private static bool Bisect<TTree>(TTree tree, Span<Lane> lanes)
            where TTree : struct, IWaveletTree
        {
            long open = 0;
            foreach (ref var lane in lanes)
            {
                // A mask instead of a branch, which would be mispredicted half the time.
                var middle = MiddleOf(lane);
                var isBefore = (lane.Row - tree.Lf(lane.Code, middle << Word.Shift)) >> Word.OffsetMask;
                lane.FirstWord = (lane.FirstWord & isBefore) | (middle & ~isBefore);
                lane.LastWord = ((middle - 1) & isBefore) | (lane.LastWord & ~isBefore);
                open |= lane.LastWord - lane.FirstWord;
                tree.Prefetch(MiddleOf(lane) << Word.Shift);
            }

            return open != 0;
        }

        /// <summary>Ends a walk if it has reached a known row, and otherwise gets it ready for its next step.</summary>
        private bool GoesOn(ref Lane lane)
        {
            var row = lane.Row;
            if (row < firstRows[0] || (SuffixSamples.IsSampled(row) && locator.samples is not null))
            {
                var known = row < firstRows[0] ? new SuffixPlace((int)row, 0) : locator.samples![row];
                ends[lane.Origin] = known with { Length = known.Length + lane.Steps };
                return false;
            }

            var mayBeAnother = lane.Steps > 0 && ((filter[HashOf(row) >> Word.Shift] >> (int)HashOf(row)) & 1) != 0;
            var other = mayBeAnother ? rows.AsSpan().BinarySearch(row) : -1;
            if (other >= 0)
            {
                ends[lane.Origin] = new SuffixPlace(~other, lane.Steps);
                return false;
            }

            if (lane.Steps > maxSteps)
            {
                needsSamples = true;
            }

            lane.Code = (int)(
                ((ulong)(firstRows[1] - 1 - row) >> Word.OffsetMask)
                + ((ulong)(firstRows[2] - 1 - row) >> Word.OffsetMask)
                + ((ulong)(firstRows[^1] - 1 - row) >> Word.OffsetMask)
            );
            hints.Prefetch(lane.Code, row);
            return true;
        }
    }
}
