using System.Numerics;
using Bwtbin.Binning.Kmers;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Traversal;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Binning.Layout;

/// <summary>One of the two suffixes of an anchor. Sorted, the two follow each other, the upper first.</summary>
/// <param name="Place">Twice the anchor's row within its bucket, and one more for the lower suffix.</param>
/// <param name="Suffix">Where the suffix lies in the reads.</param>
internal readonly record struct AnchorSide(uint Place, Suffix Suffix) : IKeyed
{
    public ulong Key => Place;
}

/// <summary>
/// The pairs of suffixes from which short reads are aligned. Neighbouring rows of the BWT are each other's longest
/// matches. Where both have the same base before them, the same match turns up again one base to the left. So only the
/// other rows, the irreducible LCP positions (Kärkkäinen, Manzini and Puglisi 2009), are anchors, if their LCP is k or
/// more: a few for each read and for each error. An inversion finds their suffixes, which wait on disk in 24 bytes an
/// anchor.
/// </summary>
internal sealed class Anchors : IDisposable
{
    // A thread sorts one bucket at a time. With this many, the rows within one fit an AnchorSide at any size of index.
    private const int BucketBits = 10;
    private const int MinBucketShift = 8;
    private const long MaxBufferBytes = 32 * MemoryNeed.Mebibyte;
    private const int WalksPerPass = 256;
    private const int WordsPerTask = 1 << 16;

    private readonly BucketFile<AnchorSide> sides;
    private readonly int bucketShift;

    public Anchors(long rows, RunContext run)
    {
        bucketShift = BucketShiftFor(rows);
        var bufferBytes = Math.Min(Math.Min(MaxBufferBytes, run.Memory.BufferBudget), rows * sizeof(long));
        sides = new BucketFile<AnchorSide>((int)(rows >> bucketShift) + 1, bufferBytes, run.Memory.TempFolder);
    }

    public int Buckets => sides.Count;

    public static int BucketShiftFor(long rows) =>
        Math.Max(MinBucketShift, BitOperations.Log2((ulong)rows) + 1 - BucketBits);

    /// <summary>
    /// Marks the lower row of each anchor, in the bits of the repeated k-mers' intervals, which are used up.
    /// </summary>
    public static BitVector Mark(ReadIndex index, RowIntervals repeatedKmers, RunContext run)
    {
        var tree = index.Tree;
        run.ForRanges(repeatedKmers.Words, WordsPerTask, (first, end) =>
        {
            var before = first > 0 ? tree.WordAt(first - 1) : default;
            for (var word = first; word < end; word++)
            {
                var symbols = tree.WordAt(word);
                var straddling = SymbolWord.Join(before, symbols, Word.OffsetMask);
                repeatedKmers.Links.Words[word] &= (symbols.RunHeads & ~1UL) | ((straddling.RunHeads >> 1) & 1);
                before = symbols;
            }
        });
        return repeatedKmers.Links;
    }

    /// <summary>Notes the suffixes of a step that lie on a marked row, or just above one.</summary>
    public void Record(WalkStep step, BitVector marked)
    {
        Span<long> hits = stackalloc long[(int)Math.Min(step.Count, WalksPerPass)];
        Span<AnchorSide> found = stackalloc AnchorSide[2 * hits.Length];
        for (long start = 0; start < step.Count; start += WalksPerPass)
        {
            Add(step, hits[..FindMarked(step, start, marked, hits)], marked, found);
        }
    }

    /// <summary>Puts a bucket's anchors in a list, in order of their rows.</summary>
    public void Read(int bucket, NativeList<AnchorSide> into)
    {
        sides.Read(bucket, into);
        RadixSort.Sort(into.Items);
        into.Count = WithBothSides(into.Items);
    }

    public void Dispose() => sides.Dispose();

    /// <summary>Lists the walks of one pass that lie on a marked row or just above one, without a branch.</summary>
    private static int FindMarked(WalkStep step, long start, BitVector marked, Span<long> hits)
    {
        var count = 0;
        for (long i = start, end = Math.Min(step.Count, start + WalksPerPass); i < end; i++)
        {
            marked.Prefetch(step.RowAhead(i));
            hits[count] = i;
            count += marked.HasEither(step.Row(i)) ? 1 : 0;
        }

        return count;
    }

    /// <summary>A suffix that only a long read can have is not recorded. Its anchor is dropped.</summary>
    private static long WithBothSides(Region<AnchorSide> sorted)
    {
        long kept = 0;
        for (long i = 1; i < sorted.Length; i++)
        {
            if (sorted[i].Place == (sorted[i - 1].Place ^ 1))
            {
                (sorted[kept], sorted[kept + 1], kept) = (sorted[i - 1], sorted[i], kept + 2);
            }
        }

        return kept;
    }

    /// <summary>The walks come in row order, so one bucket takes many of them at once.</summary>
    private void Add(WalkStep step, ReadOnlySpan<long> walks, BitVector marked, Span<AnchorSide> buffer)
    {
        var (bucket, count) = (0, 0);
        foreach (var walk in walks)
        {
            for (var row = step.Row(walk); row <= step.Row(walk) + 1; row++)
            {
                if (!marked[row])
                {
                    continue;
                }

                if (row >> bucketShift != bucket)
                {
                    sides.Add(bucket, buffer[..count]);
                    (bucket, count) = ((int)(row >> bucketShift), 0);
                }

                var place = (2 * (row - ((long)bucket << bucketShift))) + (row == step.Row(walk) ? 1 : 0);
                buffer[count++] = new AnchorSide((uint)place, new Suffix(step.String(walk), step.Length));
            }
        }

        sides.Add(bucket, buffer[..count]);
    }
}
