using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Traversal;

/// <summary>
/// Some strings of an inversion, which all move one base at a time, in row order. LF keeps the order of rows that share
/// a symbol. So each task deals a range of the walks into four runs, one for each base, and the runs of all tasks, base
/// by base, are in row order again.
/// </summary>
internal sealed class WalkBatch : IDisposable
{
    /// <summary>Each walk before a step and after it.</summary>
    public const int BytesPerLane = 2 * sizeof(long);

    // Small enough that a visitor finds the walks still in the cache.
    private const int WalksPerTask = 1 << 13;
    private const int RowsPerReport = 1 << 16;
    private const int Queues = Dna.Separator + 1;

    private readonly DisposalScope scope = new();
    private readonly int firstString;
    private readonly WalkVisitor visit;
    private readonly RunContext run;
    private readonly int taskSize;

    // For each thread, a queue for each symbol; and for each task, how many walks it queued for each base.
    private readonly Region<Walk> queues;
    private readonly int[] queued;

    private readonly List<WalkRun> runs = [];
    private Region<Walk> current;
    private Region<Walk> next;
    private int count;
    private int length;

    /// <summary>Starts on every string, or with a stride of 2 on every forward one.</summary>
    public WalkBatch(int firstString, int lanes, int stride, WalkVisitor visit, RunContext run)
    {
        (this.firstString, this.visit, this.run, count) = (firstString, visit, run, lanes);
        taskSize = Math.Min(lanes, WalksPerTask);
        current = scope.Allocate<Walk>(lanes);
        next = scope.Allocate<Walk>(lanes);
        queues = scope.Allocate<Walk>((long)run.Threads * Queues * taskSize);
        queued = new int[Dna.Size * Tasks];
        for (var lane = 0; lane < lanes; lane++)
        {
            current[lane] = new Walk(firstString + (lane * stride), lane * stride);
        }

        runs.Add(new WalkRun(Rank: 0, Offset: 0, lanes, Dna.Separator));
    }

    private int Tasks => (count + taskSize - 1) / taskSize;

    /// <summary>
    /// Walks to the starts of all strings, and reports now and then how many more rows it has passed.
    /// </summary>
    public void WalkAll<TTree>(TTree tree, Action<long> report)
        where TTree : struct, IWaveletTree
    {
        Action<int, int> runTask = (worker, task) => RunTask(tree, worker, task);
        for (long walked = 0; count > 0; length++)
        {
            walked += count;
            if (walked >= RowsPerReport || length == 0)
            {
                report(walked);
                walked = 0;
            }

            if (Tasks == 1)
            {
                runTask(0, 0);
            }
            else
            {
                run.For(Tasks, runTask);
            }

            ListRuns();
            (current, next) = (next, current);
        }
    }

    public void Dispose() => scope.Dispose();

    /// <summary>Queues each walk at its next row, or if it has none lists it. Returns how many it listed.</summary>
    private static long Advance<TTree>(TTree tree, Region<Walk> walks, ref QueueTails<Walk> tails, Region<Walk> ended)
        where TTree : struct, IWaveletTree
    {
        for (long i = 0; i < Math.Min(walks.Length, WalkStep.Lookahead); i++)
        {
            tree.Prefetch(walks[i].Row);
        }

        long count = 0;
        for (long i = 0; i < walks.Length; i++)
        {
            if (i + WalkStep.Lookahead < walks.Length)
            {
                tree.Prefetch(walks[i + WalkStep.Lookahead].Row);
            }

            var walk = walks[i];
            var (symbol, row) = tree.Step(walk.Row);
            if (symbol != Dna.Separator)
            {
                tails.Add(symbol, walk.At(row));
            }
            else
            {
                ended[count++] = walk;
            }
        }

        return count;
    }

    private void RunTask<TTree>(TTree tree, int worker, int task)
        where TTree : struct, IWaveletTree
    {
        var tails = default(QueueTails<Walk>);
        for (var code = 0; code < Dna.Size; code++)
        {
            tails.Point(code, QueueOf(worker, code));
        }

        var (first, end) = (task * taskSize, Math.Min(count, (task + 1) * taskSize));
        for (var i = task == 0 ? 0 : RunAt(first); i < runs.Count && runs[i].Rank < end; i++)
        {
            var (from, to) = (Math.Max(first, runs[i].Rank), Math.Min(end, runs[i].Rank + runs[i].Count));
            var walks = current.Slice(runs[i].Offset + from - runs[i].Rank, to - from);
            var ended = QueueOf(worker, Dna.Separator);
            ended = ended.Slice(0, Advance(tree, walks, ref tails, ended));
            visit(new WalkStep(walks, firstString, length, runs[i].Symbol, ended));
        }

        for (var code = 0; code < Dna.Size; code++)
        {
            var written = (int)tails.WrittenTo(code, QueueOf(worker, code));
            QueueOf(worker, code).Slice(0, written).CopyTo(next.Slice(first, written));
            queued[(Dna.Size * task) + code] = written;
            first += written;
        }
    }

    private Region<Walk> QueueOf(int worker, int code) =>
        queues.Slice((long)((Queues * worker) + code) * taskSize, taskSize);

    private int RunAt(int rank) => BinarySearch.FirstFailing(runs.Count, i => runs[i].Rank <= rank) - 1;

    private void ListRuns()
    {
        var tasks = Tasks;
        runs.Clear();
        count = 0;
        for (var code = 0; code < Dna.Size; code++)
        {
            for (var task = 0; task < tasks; task++)
            {
                var offset = task * taskSize;
                foreach (var earlier in queued.AsSpan(Dna.Size * task, code))
                {
                    offset += earlier;
                }

                var walks = queued[(Dna.Size * task) + code];
                if (walks > 0)
                {
                    runs.Add(new WalkRun(count, offset, walks, code));
                    count += walks;
                }
            }
        }
    }

    /// <summary>Walks that lie side by side, and have just passed the same symbol.</summary>
    /// <param name="Rank">How many walks have smaller rows.</param>
    /// <param name="Offset">Where they are stored.</param>
    /// <param name="Count">Their number.</param>
    /// <param name="Symbol">The first symbol of their suffixes.</param>
    private readonly record struct WalkRun(int Rank, int Offset, int Count, int Symbol);
}
