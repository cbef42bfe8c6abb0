using System.Numerics;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Construction;

/// <summary>
/// BCR (Bauer, Cox and Rosone 2013): builds the BWT of short strings column by column, from their ends. Shorter strings
/// start later, so that all finish together and no separator is stored before then. It takes two bits a row and 32
/// bytes a string. Time is the number of bases times the length of the strings over 64.
/// </summary>
internal sealed class BcrBuilder : IDisposable
{
    private const int TasksPerThread = 32;

    // A bucket of 2¹⁸ rows and its cursors fit a core's own cache.
    private const int TargetRowsShift = 18;
    private const int LongestPrefix = 9;

    private readonly DisposalScope scratch = new();
    private readonly PackedPieces pieces;
    private readonly RunContext run;
    private readonly StartSchedule schedule;
    private readonly Buckets buckets;
    private readonly BucketInserter[] inserters;
    private readonly long[] firstWords;
    private NativeArray<Cursor> cursors;
    private NativeArray<Cursor> nextCursors;
    private Region<Cursor>[] waiting;
    private Region<Cursor>[] nextWaiting;
    private long cursorsPlaced;

    public BcrBuilder(PackedPieces pieces, int longest, RunContext run)
    {
        this.pieces = pieces;
        this.run = run;
        schedule = new StartSchedule(pieces, longest, scratch);
        var prefix =
            ((BitOperations.Log2((ulong)Buckets.SizeOf(pieces, longest).Rows) - TargetRowsShift) / Dna.CodeBits) + 1;
        buckets = scratch.Add(new Buckets(pieces, longest, Math.Min(LongestPrefix, prefix), run));
        inserters = [.. Enumerable.Range(0, run.Threads).Select(_ => scratch.Add(new BucketInserter()))];
        cursors = scratch.Add(new NativeArray<Cursor>(schedule.Strings));
        nextCursors = scratch.Add(new NativeArray<Cursor>(schedule.Strings));
        firstWords = new long[buckets.Count];
        waiting = new Region<Cursor>[buckets.Count];
        nextWaiting = new Region<Cursor>[buckets.Count];
    }

    /// <summary>
    /// Inserts the bases of the short pieces, and of their reverse complements. The pieces are not read after this.
    /// </summary>
    public void InsertColumns()
    {
        for (var offset = schedule.Columns - 1; offset >= 0; offset--)
        {
            run.Report("building the BWT", schedule.Columns - 1 - offset, schedule.Columns);
            InsertColumn(offset);
        }

        run.ForEach(buckets.Count, bucket =>
            BucketInserter.Move(
                buckets.Bases(bucket),
                ref firstWords[bucket],
                BucketInserter.Sum(buckets.BaseCounts(bucket)),
                target: 0
            )
        );
    }

    /// <summary>
    /// Finishes the BWT. Every cursor now stands at the row of a whole string, which a separator precedes.
    /// </summary>
    public MultiaryTree InsertSeparators(DisposalScope scope)
    {
        nextCursors.Dispose();
        waiting[Buckets.OfSeparators] = default;
        return SeparatorInserter.Finish(buckets, bucket => waiting[bucket], scope, run);
    }

    public void Dispose() => scratch.Dispose();

    private void InsertColumn(int offset)
    {
        waiting[Buckets.OfSeparators] = schedule.Start(
            offset + 1,
            cursors.Items.Slice(cursorsPlaced, cursors.Length - cursorsPlaced)
        );
        cursorsPlaced = 0;
        var tasks = Math.Min(buckets.Groups, TasksPerThread * run.Threads);
        run.For(tasks, (worker, task) =>
        {
            for (
                var group = (int)((long)buckets.Groups * task / tasks);
                group < (long)buckets.Groups * (task + 1) / tasks;
                group++
            )
            {
                InsertGroup(group, offset, inserters[worker]);
            }
        });
        (cursors, nextCursors, waiting, nextWaiting) = (nextCursors, cursors, nextWaiting, waiting);
    }

    private void InsertGroup(int group, int offset, BucketInserter inserter)
    {
        var slot = offset % Cursor.CachedBases;
        var (first, end) = Buckets.Of(group);
        Span<long> counts = stackalloc long[Dna.Size];
        for (var bucket = first; bucket < end; bucket++)
        {
            if (slot == Cursor.CachedBases - 1 || bucket == Buckets.OfSeparators)
            {
                Cursor.Refill(waiting[bucket], pieces, offset - slot);
            }

            Cursor.CountBases(waiting[bucket], slot, counts);
        }

        var moved = default(QueueTails<Cursor>);
        var total = BucketInserter.Sum(counts);
        var place = Interlocked.Add(ref cursorsPlaced, total) - total;
        for (var code = 0; code < Dna.Size; place += counts[code++])
        {
            moved.Point(code, nextWaiting[buckets.After(code, group)] = nextCursors.Items.Slice(place, counts[code]));
        }

        Span<long> ranks = stackalloc long[Dna.Size];
        for (var bucket = first; bucket < end && total > 0; bucket++)
        {
            var held = buckets.BaseCounts(bucket);
            if (waiting[bucket].Length > 0)
            {
                var room = buckets.Bases(bucket);
                inserter.Insert(room, ref firstWords[bucket], held, waiting[bucket], slot, ranks, ref moved);
            }

            for (var code = 0; code < Dna.Size; code++)
            {
                ranks[code] += held[code];
            }
        }
    }
}
