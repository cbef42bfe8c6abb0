using System.Numerics;
using System.Runtime.CompilerServices;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Construction;

/// <summary>
/// BCR for long strings, whose columns are many and hold few bases each. A column must then not pass over the whole
/// BWT. So that is cut into buckets of a few cache lines, and each base is put into its own (Adler et al. 2025).
/// A base costs the size of its bucket, so reads that are mostly simple repeats are left to suffix sorting.
/// </summary>
internal sealed class SparseBcrBuilder : IDisposable
{
    // A bucket has at least 2⁸ rows on average, so that its counts take less room than its bases.
    private const int RowsPerBucketShift = 8;
    private const int BytesPerString = 2 * (16 + sizeof(int));

    // Suffix sorting takes as long as moving about this many words for each base.
    private const int MaxWordsPerRow = 64;

    // So many bases for one bucket are merged with it in one pass.
    private const int MinBatch = 8;
    private const int CursorsPerTask = 1 << 11;
    private const int ColumnsPerReport = 1 << 8;
    private const int Lookahead = 20;

    private readonly DisposalScope scratch = new();
    private readonly PackedPieces pieces;
    private readonly Buckets buckets;
    private readonly RunContext run;
    private readonly StartSchedule schedule;
    private readonly BucketInserter[] inserters;

    // For each task of a column: its first cursor, and where its next cursor with each base goes.
    private readonly long[] bounds;
    private readonly long[] places;
    private Column column;
    private Column next;
    private int offset;

    private SparseBcrBuilder(PackedPieces pieces, Buckets buckets, int longest, RunContext run)
    {
        (this.pieces, this.buckets, this.run) = (pieces, buckets, run);
        schedule = new StartSchedule(pieces, longest, scratch);
        inserters = [.. Enumerable.Range(0, run.Threads).Select(_ => scratch.Add(new BucketInserter()))];
        (column, next) = (new Column(schedule.Strings, scratch), new Column(schedule.Strings, scratch));
        (bounds, places) = (new long[run.Threads + 1], new long[run.Threads * Dna.Size]);
    }

    /// <summary>The BWT of some pieces, which are disposed; or null, if this would be slow or not fit.</summary>
    public static MultiaryTree? TryBuild(PackedPieces pieces, DisposalScope scope, RunContext run)
    {
        var (rows, longest) = (2 * pieces.Positions, 0);
        foreach (var length in pieces.Lengths)
        {
            longest = Math.Max(longest, length);
        }

        var prefix = (BitOperations.Log2((ulong)rows) - RowsPerBucketShift) / Dna.CodeBits;
        var bytes =
            PackedPieces.BytesFor(pieces.Count, pieces.Positions)
            + Buckets.BytesFor(rows, prefix)
            + (2L * BytesPerString * pieces.Count)
            + (rows / 2);
        if (bytes > run.Memory.Work)
        {
            return null;
        }

        using var buckets = new Buckets(pieces, longest, prefix, run);
        if (buckets.WordsMoved(longest) > (double)MaxWordsPerRow * rows)
        {
            return null;
        }

        using var builder = new SparseBcrBuilder(pieces, buckets, longest, run);
        return builder.Build(scope);
    }

    public void Dispose() => scratch.Dispose();

    private MultiaryTree Build(DisposalScope scope)
    {
        Action<int> count = CountBases;
        Action<int, int> insert = Insert;

        // The cursors lie at the end of their arrays, so that those of new strings can be put before them.
        var first = schedule.Strings;
        for (offset = schedule.Columns - 1; offset >= 0; offset--)
        {
            if (offset % ColumnsPerReport == 0)
            {
                run.Report("building the BWT", schedule.Strings - first, schedule.Strings);
            }

            first -= schedule.StringsOf(offset + 1);
            var started = schedule.Start(offset + 1, column.Cursors.Slice(first, schedule.Strings - first));

            // They stand in bucket 0, that of the separators.
            column.Buckets.Slice(first, started.Length).Span.Clear();
            var tasks = ShareOut(first);
            run.For(tasks, count);
            PlaceQueues(tasks, first);
            run.For(tasks, insert);
            (column, next) = (next, column);
        }

        pieces.Dispose();
        var (cursors, bucketOf) = (column.Cursors, column.Buckets);
        var firstCursors = scratch.Allocate<long>(buckets.Count + 1);
        for (long bucket = 0, i = 0; bucket <= buckets.Count; bucket++)
        {
            for (; i < cursors.Length && bucketOf[i] < bucket; i++) { }

            firstCursors[bucket] = i;
        }

        return SeparatorInserter.Finish(
            buckets,
            bucket => cursors.Slice(firstCursors[bucket], firstCursors[bucket + 1] - firstCursors[bucket]),
            scope,
            run
        );
    }

    /// <summary>Cuts the cursors into tasks that share no group, and returns their number.</summary>
    private int ShareOut(long first)
    {
        var (bucketOf, count) = (column.Buckets, schedule.Strings - first);
        var tasks = (int)Math.Clamp(count / CursorsPerTask, 1, run.Threads);
        bounds[0] = first;
        for (var task = 1; task <= tasks; task++)
        {
            var end = Math.Max(bounds[task - 1], first + (count * task / tasks));
            for (; end < bucketOf.Length && Buckets.GroupOf(bucketOf[end]) == Buckets.GroupOf(bucketOf[end - 1]); end++)
            { }

            bounds[task] = end;
        }

        return tasks;
    }

    private void CountBases(int task)
    {
        var cursors = column.Cursors.Slice(bounds[task], bounds[task + 1] - bounds[task]);
        var slot = offset % Cursor.CachedBases;
        var started = 0;
        for (
            ;
            started < cursors.Length && column.Buckets[bounds[task] + started] == Buckets.OfSeparators;
            started++
        ) { }

        Cursor.Refill(slot == Cursor.CachedBases - 1 ? cursors : cursors.Slice(0, started), pieces, offset - slot);
        var counts = places.AsSpan(task * Dna.Size, Dna.Size);
        counts.Clear();
        Cursor.CountBases(cursors, slot, counts);
    }

    /// <summary>The cursors stay in order if those that insert an A come first, then those of a C, and so on.</summary>
    private void PlaceQueues(int tasks, long place)
    {
        for (var code = 0; code < Dna.Size; code++)
        {
            for (var i = code; i < tasks * Dna.Size; i += Dna.Size)
            {
                (places[i], place) = (place, place + places[i]);
            }
        }
    }

    private void Insert(int worker, int task)
    {
        var (cursors, bucketOf) = (column.Cursors, column.Buckets);
        var (slot, end) = (offset % Cursor.CachedBases, bounds[task + 1]);
        var (moved, movedTo) = (default(QueueTails<Cursor>), default(QueueTails<int>));
        for (var code = 0; code < Dna.Size; code++)
        {
            var place = places[(task * Dna.Size) + code];
            moved.Point(code, next.Cursors.Slice(place, cursors.Length - place));
            movedTo.Point(code, next.Buckets.Slice(place, cursors.Length - place));
        }

        for (long i = bounds[task], batchEnd = i; i < end; i++)
        {
            var near = Math.Min(end - 1, i + Lookahead);
            buckets.PrefetchCounts(bucketOf[Math.Min(end - 1, i + (2 * Lookahead))]);
            buckets.PrefetchBases(bucketOf[near], cursors[near].Row);
            var (bucket, code) = (bucketOf[i], cursors[i].BaseAt(slot));
            movedTo.Add(code, buckets.After(code, Buckets.GroupOf(bucket)));
            if (i < batchEnd)
            {
                continue;
            }

            if (i + MinBatch > end || bucketOf[i + MinBatch - 1] != bucket)
            {
                moved.Add(code, cursors[i].MovedTo(buckets.Insert(bucket, cursors[i].Row, code)));
                continue;
            }

            for (batchEnd = i + MinBatch; batchEnd < end && bucketOf[batchEnd] == bucket; batchEnd++) { }

            InsertBatch(bucket, cursors.Slice(i, batchEnd - i), inserters[worker], ref moved);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void InsertBatch(int bucket, Region<Cursor> cursors, BucketInserter inserter, ref QueueTails<Cursor> moved)
    {
        Span<long> ranks = stackalloc long[Dna.Size];
        for (var code = 0; code < Dna.Size; code++)
        {
            ranks[code] = buckets.CountBefore(bucket, code);
        }

        // In no more room than they need, the bases end up at its start again.
        var held = buckets.BaseCounts(bucket);
        var words = Word.CountFor(BucketInserter.Sum(held)) + Word.CountFor(cursors.Length) + 1;
        var (room, firstWord) = (buckets.Bases(bucket).Slice(0, words), 0L);
        inserter.Insert(room, ref firstWord, held, cursors, offset % Cursor.CachedBases, ranks, ref moved);
    }

    /// <summary>The cursors in the order of their rows, and the bucket of each.</summary>
    private readonly struct Column(long strings, DisposalScope scope)
    {
        public Region<Cursor> Cursors { get; } = scope.Allocate<Cursor>(strings);

        public Region<int> Buckets { get; } = scope.Allocate<int>(strings);
    }
}
