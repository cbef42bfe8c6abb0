using System.Numerics;
using System.Runtime.CompilerServices;
using Bwtbin.Binning.Kmers;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Traversal;

namespace Bwtbin.Binning.Sweeps;

/// <summary>Two reads that match, as a key that sorts equal pairs together.</summary>
internal readonly record struct ReadPair(int First, int Second) : IKeyed
{
    public ulong Key => ((ulong)(uint)First << 32) | (uint)Second;

    public static ReadPair Ordered(int one, int other) => new(Math.Min(one, other), Math.Max(one, other));
}

/// <summary>
/// Maximal exact matches between reads that are neighbours in the BWT. Where two neighbouring rows have the same base
/// before them, a longer match joins the same reads; so these alone connect all reads that share a k-mer, for every k.
/// </summary>
internal sealed class Overlaps
{
    /// <summary>Longer matches are recorded as this long.</summary>
    public const int Longest = (1 << (64 - Limits.RowBits)) - 1;

    private const int BasesPastChance = 5;
    private const int Lookahead = 16;
    private const long SeamsPerTask = 1 << 20;

    private readonly Region<ReadPair> pairs;
    private readonly List<(int Length, long End)> runs;

    private Overlaps(Region<ReadPair> pairs, List<(int Length, long End)> runs) => (this.pairs, this.runs) = (pairs, runs);

    /// <summary>Unrelated reads match by chance up to about log4 of the rows. At this length that is a thousand times rarer.</summary>
    public static int ShortestTelling(ReadIndex index) => (BitOperations.Log2((ulong)index.Summary.Rows) / Dna.CodeBits) + BasesPastChance;

    /// <summary>Finds the matches of at least <paramref name="shortest"/> bases, by one traversal and one inversion.</summary>
    /// <param name="index">The reads.</param>
    /// <param name="shortest">The length of the shortest match.</param>
    /// <param name="readAt">The read of the suffix that has a string and a length, or −1 to drop the matches that start there.</param>
    /// <param name="owner">Holds the result.</param>
    /// <param name="run">How to run.</param>
    public static Overlaps Find(ReadIndex index, int shortest, Func<int, int, int> readAt, Ownership owner, RunContext run)
    {
        using var scratch = new Ownership();
        var collectors = index.Traverse(() => new Collector(scratch.Add(new NativeList<Seam>()), shortest), int.MaxValue, run);
        var seams = owner.Add(NativeList.Join(collectors.Select(collector => collector.Seams))).Items;
        RadixSort.Sort(seams, run);

        var runs = RunsOf(seams);
        var reads = new RowValues<int>(RowsOf(seams, index.Summary.Rows, scratch, run), scratch);
        reads.Fill(index, Strands.Both, shortest, readAt, run);
        var pairs = seams.As<ReadPair>();
        run.ForRanges(seams.Length, SeamsPerTask, (start, end) =>
        {
            for (var i = start; i < end; i++)
            {
                reads.Prefetch(seams[Math.Min(end - 1, i + (2 * Lookahead))].Row);
                reads[seams[Math.Min(end - 1, i + Lookahead)].Row, 1].Prefetch(0);
                var both = reads[seams[i].Row - 1, 2];
                pairs[i] = ReadPair.Ordered(both[0], both[1]);
            }
        });
        return new Overlaps(pairs, runs);
    }

    /// <summary>Calls back with the reads and the length of each match between two reads, the longest first.</summary>
    public void ForEach(Action<int, int, int> visit, CancellationToken cancellation)
    {
        for (var run = 0; run < runs.Count; run++)
        {
            var (length, end) = runs[run];
            for (var i = run == 0 ? 0 : runs[run - 1].End; i < end; i++)
            {
                cancellation.ThrowIfCancellationRequested();
                if (pairs[i] is { First: >= 0 } pair && pair.First != pair.Second)
                {
                    visit(pair.First, pair.Second, length);
                }
            }
        }
    }

    /// <summary>The same, for the matches whose reads have different labels. Threads sift them, since nearly all lookups miss the cache.</summary>
    public void ForEachAcross(Partition groups, Action<int, int, int> visit, RunContext run)
    {
        using var scratch = new Ownership();
        var isAcross = BitVector.Allocate(pairs.Length, scratch);
        run.ForRanges(pairs.Length, SeamsPerTask, (start, end) =>
        {
            var labels = groups.Labels;
            for (var i = start; i < end; i++)
            {
                var pair = pairs[i];
                isAcross.Words[i >> Word.Shift] |= (labels[Math.Max(0, pair.First)] != labels[Math.Max(0, pair.Second)] & pair.First >= 0 ? 1UL : 0) << (int)i;
            }
        });

        long next = 0;
        foreach (var (length, end) in runs)
        {
            for (run.Cancellation.ThrowIfCancellationRequested(); next < end; next++)
            {
                if (isAcross[next])
                {
                    visit(pairs[next].First, pairs[next].Second, length);
                }
            }
        }
    }

    /// <summary>The length of the match at a place in the order, or of the last.</summary>
    public int LengthAt(long place) => runs.Count == 0 ? 1 : runs[Math.Min(runs.Count - 1, Search.FirstFailing(runs.Count, run => runs[run].End <= place))].Length;

    /// <summary>One match for each pair of reads, as long as all of theirs together. Errors cut an overlap of long reads into many.</summary>
    public Overlaps Summed(Ownership owner, RunContext run)
    {
        using var matches = new NativeList<Match>();
        matches.Reserve(pairs.Length);
        ForEach((first, second, length) => matches.Add(new Match(new ReadPair(first, second), length)), run.Cancellation);
        var sorted = matches.Items;
        RadixSort.Sort(sorted, run);

        using var order = new NativeList<Seam>();
        for (long start = 0, end; start < sorted.Length; start = end)
        {
            long sum = 0;
            for (end = start; end < sorted.Length && sorted[end].Key == sorted[start].Key; end++)
            {
                sum += sorted[end].Length;
            }

            order.Add(new Seam(start, int.CreateSaturating(sum)));
        }

        RadixSort.Sort(order.Items, run);
        var summed = owner.Allocate<ReadPair>(order.Count);
        for (long i = 0; i < summed.Length; i++)
        {
            summed[i] = sorted[order.Items[i].Row].Reads;
        }

        return new Overlaps(summed, RunsOf(order.Items));
    }

    private static List<(int Length, long End)> RunsOf(Region<Seam> seams)
    {
        var runs = new List<(int Length, long End)>();
        for (long start = 0; start < seams.Length; start = runs[^1].End)
        {
            var length = seams[start].Length;
            runs.Add((length, Search.FirstFailing(seams.Length, seam => seams[seam].Length >= length)));
        }

        return runs;
    }

    private static BitVector RowsOf(Region<Seam> seams, long count, Ownership owner, RunContext run)
    {
        var rows = BitVector.Allocate(count, owner);
        run.ForRanges(seams.Length, SeamsPerTask, (start, end) =>
        {
            for (var i = start; i < end; i++)
            {
                rows.Prefetch(seams[Math.Min(end - 1, i + Lookahead)].Row);
                rows.SetWindow(seams[i].Row - 1, 0b11);
            }
        });
        return rows;
    }

    /// <summary>A row that shares so many bases with the row above, and cannot be extended left together with it. Longer ones sort first.</summary>
    private readonly struct Seam(long row, int length) : IKeyed
    {
        public ulong Key { get; } = ((ulong)(Longest - Math.Min(length, Longest)) << Limits.RowBits) | (ulong)row;

        public long Row => (long)Key & Limits.RowMask;

        public int Length => Longest - (int)(Key >> Limits.RowBits);
    }

    private readonly record struct Match(ReadPair Reads, int Length) : IKeyed
    {
        public ulong Key => Reads.Key;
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
