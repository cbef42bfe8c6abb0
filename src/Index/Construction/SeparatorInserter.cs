using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Construction;

/// <summary>
/// The last column: copies buckets into the finished tree, from one row to another, with a separator at each cursor.
/// </summary>
internal readonly struct SeparatorInserter(MultiaryTreeWriter writer, Lock edges, long firstShared, long endShared)
{
    // The buckets give their memory back after each round, as the tree takes its own.
    private const int Rounds = 32;

    // In reads of one repeated base, a single bucket has half of all rows.
    private const long RowsPerDiscard = 1 << 24;

    // A write this near the edge of a thread's rows may share a word with the next thread's.
    private const int SharedRows = 2 * Word.Size;

    /// <param name="buckets">The bases.</param>
    /// <param name="waiting">The cursors in each bucket.</param>
    /// <param name="scope">Holds the tree.</param>
    /// <param name="run">How to run.</param>
    public static MultiaryTree Finish(
        Buckets buckets,
        Func<int, Region<Cursor>> waiting,
        DisposalScope scope,
        RunContext run
    )
    {
        using var scratch = new DisposalScope();
        var writer = new MultiaryTreeWriter(buckets.FinalRows, scope);
        var edges = new Lock();
        var firstRows = scratch.Allocate<long>(buckets.Count + 1);
        for (var bucket = 0; bucket < buckets.Count; bucket++)
        {
            firstRows[bucket + 1] =
                firstRows[bucket] + BucketInserter.Sum(buckets.BaseCounts(bucket)) + waiting(bucket).Length;
        }

        for (int done = 0, round; done < buckets.Count; done += round)
        {
            round = Math.Min(buckets.Count - done, Math.Max(run.Threads, buckets.Count / Rounds));
            run.For(run.Threads, share =>
            {
                var first = done + (int)((long)round * share / run.Threads);
                var end = done + (int)((long)round * (share + 1) / run.Threads);
                var inserter = new SeparatorInserter(writer, edges, firstRows[first], firstRows[end]);
                for (var bucket = first; bucket < end; bucket++)
                {
                    inserter.Insert(buckets, bucket, waiting(bucket), firstRows[bucket], firstRows[bucket + 1]);
                }
            });
            buckets.Discard(0, done + round, row: 0);
        }

        return writer.Finish(buckets.FinalRows, scope, run);
    }

    private void Insert(Buckets buckets, int bucket, Region<Cursor> ends, long firstRow, long endRow)
    {
        var bases = buckets.Bases(bucket);
        var copied = 0L;
        var discarded = 0L;
        for (long i = 0; i < ends.Length; i++)
        {
            Copy(bases, copied, ends[i].Row - i, firstRow + i);
            Write(firstRow + ends[i].Row, SymbolWord.Of(Dna.Separator));
            copied = ends[i].Row - i;
            if (copied - discarded >= RowsPerDiscard)
            {
                buckets.Discard(bucket, bucket, discarded = copied);
            }
        }

        Copy(bases, copied, endRow - firstRow - ends.Length, firstRow + ends.Length);
    }

    private void Copy(Region<BaseWord> bases, long start, long end, long shift)
    {
        for (; start < end; start += Word.Size)
        {
            var first = bases[start >> Word.Shift];
            var second = bases[(start >> Word.Shift) + 1];
            var used = Word.Lowest(Math.Min(Word.Size, end - start));
            Write(
                start + shift,
                new SymbolWord(
                    Word.Join(first.Low, second.Low, start) & used,
                    Word.Join(first.High, second.High, start) & used,
                    0
                )
            );
        }
    }

    private void Write(long row, SymbolWord symbols)
    {
        if (row - firstShared >= SharedRows && endShared - row >= SharedRows)
        {
            writer.Write(row, symbols);
            return;
        }

        lock (edges)
        {
            writer.Write(row, symbols);
        }
    }
}
