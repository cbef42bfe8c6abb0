using System.Runtime.InteropServices;
using Bwtbin.Binning.Kmers;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Traversal;

namespace Bwtbin.Binning.Components;

/// <summary>
/// Components under a rule that may refuse a merge, which makes the order matter. Mates merge first. Then come the right-maximal
/// k-mers, the rarest first and ties in alphabetical order, each merging its components from the smallest up.
/// </summary>
/// <param name="index">The reads.</param>
/// <param name="mayMerge">Judges two sizes. What it refuses, it must refuse for larger sizes too.</param>
/// <param name="takesPart">The reads that may be merged at all.</param>
internal sealed class CappedComponents(ReadIndex index, Func<int, int, bool> mayMerge, Func<int, bool> takesPart)
{
    // The reads of this share of the rows are held at once, which costs 2/3 of a byte for each base.
    private const int RowsPerHeldRow = 12;

    private readonly DisjointSets sets = new(index.Summary.Reads);
    private readonly List<long> bySize = [];

    /// <summary>Below this, one inversion finds the reads of all marked rows.</summary>
    public long FewestHeldRows { get; init; } = 1 << 24;

    public Partition Find(int k, Strands strands, bool joinMates, RunContext run)
    {
        for (var read = 0; read < sets.Count && joinMates; read++)
        {
            if (index.Catalog.StartsPair[read] && takesPart(read) && takesPart(read + 1))
            {
                sets.Union(read, read + 1);
            }
        }

        using var scratch = new Ownership();
        var marks = KmerIntervals.RightMaximal(index, k, scratch, run);
        var list = scratch.Add(new NativeList<Kmer>());
        marks.ForEach(0, marks.Words, (start, size) => list.Add(new Kmer(start, size)));
        var kmers = list.Items;
        RadixSort.Sort(kmers, run);

        var held = Math.Max(FewestHeldRows, index.Summary.Rows / RowsPerHeldRow);
        for (long start = 0, end = 0; start < kmers.Length; start = end)
        {
            for (long rows = 0; end < kmers.Length && rows < held; end++)
            {
                rows += kmers[end].SizeIn(marks);
            }

            MergeAll(kmers.Slice(start, end - start), marks, k, strands, run);
        }

        return Partition.ByFirstRead(sets.Count, sets.Count, sets.Find);
    }

    private void MergeAll(Region<Kmer> kmers, RowIntervals marks, int k, Strands strands, RunContext run)
    {
        using var scratch = new Ownership();
        var rows = BitVector.Allocate(index.Summary.Rows, scratch);
        for (long i = 0; i < kmers.Length; i++)
        {
            rows.SetRange(kmers[i].Start, kmers[i].Start + kmers[i].SizeIn(marks));
        }

        // One more than each row's read, and 0 where it takes no part.
        var reads = new RowValues<int>(rows, scratch);
        var pieceReads = index.Catalog.PieceReads;
        reads.Fill(index, strands, k, (text, _) => takesPart(pieceReads[text >> 1]) ? pieceReads[text >> 1] + 1 : 0, run);
        for (long i = 0; i < kmers.Length; i++)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            Merge(reads[kmers[i].Start, kmers[i].SizeIn(marks)]);
        }
    }

    private void Merge(Region<int> reads)
    {
        const int RootBits = 32;
        bySize.Clear();
        for (long i = 0, previous = -1; i < reads.Length; i++)
        {
            if (reads[i] > 0 && sets.Find(reads[i] - 1) is var root && root != previous)
            {
                bySize.Add(((long)sets.SizeOf(root) << RootBits) | (uint)root);
                previous = root;
            }
        }

        CollectionsMarshal.AsSpan(bySize).Sort();
        for (int i = 1, growing = (int)bySize.FirstOrDefault(); i < bySize.Count; i++)
        {
            if (bySize[i] != bySize[i - 1])
            {
                var next = (int)bySize[i];
                growing = mayMerge(sets.SizeOf(growing), sets.SizeOf(next)) ? sets.Union(growing, next) : next;
            }
        }
    }

    /// <summary>An interval's size, as far as it fits, above its first row.</summary>
    private readonly struct Kmer(long start, long size) : IKeyed
    {
        private const long LargestSize = (1 << (64 - Limits.RowBits)) - 1;

        public ulong Key { get; } = ((ulong)Math.Min(size, LargestSize) << Limits.RowBits) | (ulong)start;

        public long Start => (long)Key & Limits.RowMask;

        public long SizeIn(RowIntervals marks) => (long)(Key >> Limits.RowBits) is var size and < LargestSize ? size : marks.EndOf(Start) - Start;
    }
}
