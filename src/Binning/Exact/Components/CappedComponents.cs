using Bwtbin.Binning.Kmers;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Traversal;

namespace Bwtbin.Binning.Components;

/// <summary>
/// Components under a rule that may refuse a merge, which makes the order matter. Mates merge first. Then come the
/// right-maximal k-mers, the rarest first and ties in alphabetical order, each merging its components from the smallest
/// up.
/// </summary>
/// <param name="index">The reads.</param>
/// <param name="mayMerge">Tests two sizes. What it refuses, it must refuse for larger sizes too.</param>
/// <param name="takesPart">The reads that may be merged at all.</param>
internal sealed class CappedComponents(ReadIndex index, Func<int, int, bool> mayMerge, Func<int, bool> takesPart)
{
    // The reads of this fraction of the rows are held at once, which costs 2/3 of a byte for each base.
    private const int RowsPerHeldRow = 12;
    private const long RowsAlwaysHeld = 1 << 24;

    // A held row has its read, and at most half of a slice.
    private const int BytesPerHeldRow = 8;
    private const int RootBits = 32;

    private readonly DisjointSets sets = new(index.Summary.Reads);

    // The components that the current k-mer touches, each as its size above its root.
    private readonly List<long> bySize = [];
    private readonly bool[] isListed = new bool[index.Summary.Reads];

    public Partition Find(int k, Strands strands, bool joinMates, RunContext run)
    {
        for (var read = 0; read < sets.Count && joinMates; read++)
        {
            if (index.Catalog.StartsPair[read] && takesPart(read) && takesPart(read + 1))
            {
                sets.Union(read, read + 1);
            }
        }

        using var scratch = new DisposalScope();
        var marks = KmerIntervals.RightMaximal(index, k, scratch, run);
        using var kmers = new ExternalSort<Kmer>(run.Memory.BufferBudget, run);
        marks.ForEach(0, marks.Words, (start, size) => kmers.Add(new Kmer(start, size)));

        var maxHeld = Math.Clamp(
            run.Memory.BufferBudget / BytesPerHeldRow,
            1,
            Math.Max(RowsAlwaysHeld, index.Summary.Rows / RowsPerHeldRow)
        );
        var batch = scratch.Add(new NativeList<Slice>());
        var held = 0L;
        foreach (var kmer in kmers.Items())
        {
            for (long start = kmer.Start, end = start + kmer.SizeIn(marks); start < end;)
            {
                var count = Math.Min(Math.Min(end - start, Slice.MaxRows), maxHeld - held);
                batch.Add(new Slice(start, count, isLast: start + count == end));
                start += count;
                held += count;
                if (held == maxHeld)
                {
                    MergeAll(batch.Items, k, strands, run);
                    batch.Count = 0;
                    held = 0;
                }
            }
        }

        if (held > 0)
        {
            MergeAll(batch.Items, k, strands, run);
        }

        return Partition.ByFirstRead(sets.Count, sets.Count, sets.Find);
    }

    private void MergeAll(Region<Slice> slices, int k, Strands strands, RunContext run)
    {
        using var scratch = new DisposalScope();
        var rows = BitVector.Allocate(index.Summary.Rows, scratch);
        for (long i = 0; i < slices.Length; i++)
        {
            rows.SetRange(slices[i].Start, slices[i].Start + slices[i].Rows);
        }

        // One more than each row's read, and 0 where it takes no part.
        var reads = new RowValues<int>(rows, scratch);
        var pieceReads = index.Catalog.PieceReads;
        reads.Fill(
            index,
            strands,
            k,
            (text, _) =>
                takesPart(pieceReads[StringNumber.PieceOf(text)]) ? pieceReads[StringNumber.PieceOf(text)] + 1 : 0,
            run
        );
        for (long i = 0; i < slices.Length; i++)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            List(reads[slices[i].Start, slices[i].Rows]);
            if (slices[i].IsLast)
            {
                MergeListed();
            }
        }
    }

    private void List(Region<int> reads)
    {
        for (long i = 0; i < reads.Length; i++)
        {
            var root = reads[i] > 0 ? sets.Find(reads[i] - 1) : -1;
            if (root >= 0 && !isListed[root])
            {
                bySize.Add(((long)sets.SizeOf(root) << RootBits) | (uint)root);
                isListed[root] = true;
            }
        }
    }

    private void MergeListed()
    {
        bySize.Sort();
        for (int i = 0, growing = 0; i < bySize.Count; i++)
        {
            var next = (int)bySize[i];
            isListed[next] = false;
            growing = i > 0 && mayMerge(sets.SizeOf(growing), sets.SizeOf(next)) ? sets.Union(growing, next) : next;
        }

        bySize.Clear();
    }

    /// <summary>Some rows of a k-mer, in one word. A k-mer may have more rows than a batch holds.</summary>
    private readonly struct Slice(long start, long rows, bool isLast)
    {
        public const long MaxRows = (1 << (63 - Limits.RowBits)) - 1;

        private readonly long packed = start | (rows << Limits.RowBits) | (isLast ? long.MinValue : 0);

        public long Start => packed & Limits.RowMask;

        public long Rows => (packed >> Limits.RowBits) & MaxRows;

        public bool IsLast => packed < 0;
    }

    /// <summary>An interval's size, as far as it fits, above its first row.</summary>
    private readonly struct Kmer(long start, long size) : IKeyed
    {
        private const long LargestSize = (1 << (64 - Limits.RowBits)) - 1;

        public ulong Key { get; } = ((ulong)Math.Min(size, LargestSize) << Limits.RowBits) | (ulong)start;

        public long Start => (long)Key & Limits.RowMask;

        public long SizeIn(RowIntervals marks)
        {
            var size = (long)(Key >> Limits.RowBits);
            return size < LargestSize ? size : marks.EndOf(Start) - Start;
        }
    }
}
