using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Traversal;

/// <summary>
/// Visits every right-maximal string up to a length (Lemma 1 of Alanko et al. 2017), in time linear in their number.
/// The top of the tree is cut into many more tasks than threads, and threads take them as they finish.
/// </summary>
internal sealed class SuffixLinkTraversal<TVisitor>(Func<TVisitor> newVisitor, int maxDepth, RunContext run) : ITreeJob
    where TVisitor : struct, ISuffixLinkVisitor
{
    // Larger tasks make a level's rows denser, and so cheaper to fetch; smaller ones need less memory.
    private const int TasksPerThread = 32;
    private const int RowsPerParkedNode = 600;

    // The traversal takes two buffer budgets.
    // Two levels have a node of 16 bytes for every two rows or so, where nothing repeats
    // but by chance. A parked node is held as such, and then in two sets of queues.
    private const int Buffers = 2;
    private const int BytesPerTaskRow = 12;
    private const int BytesPerParkedNode = 100;
    private const int BudgetPerIdleQueues = 3;

    // Roots differ tenfold in size where the bases are biased, and the largest must still fit a task.
    private const int RootsPerTask = 16;

    public IReadOnlyList<TVisitor> Visitors { get; private set; } = [];

    public void Run<TTree>(TTree tree)
        where TTree : struct, IWaveletTree
    {
        if (tree.Totals.Rows == 0)
        {
            return;
        }

        using var scope = new DisposalScope();
        var rows = tree.Totals.Rows;
        var budget = Buffers * run.Memory.BufferBudget / run.Threads;
        var maxParked = Math.Min(rows / (RowsPerParkedNode * run.Threads), budget / BytesPerParkedNode);
        var limits = new WalkerLimits(maxParked, budget / BudgetPerIdleQueues);
        var rowsPerTask = Math.Max(1, Math.Min(rows / (TasksPerThread * run.Threads), budget / BytesPerTaskRow));
        var walkers = Enumerable
            .Range(0, run.Threads)
            .Select(_ =>
                scope.Add(new SubtreeWalker<TTree, TVisitor>(tree, newVisitor(), maxDepth, limits, run.Cancellation))
            )
            .ToArray();
        var (roots, depth) = walkers[0].WalkTop((int)(RootsPerTask * rows / rowsPerTask));
        var tasks = CutIntoTasks(roots, rowsPerTask);
        run.For(tasks.Count, (worker, task) =>
        {
            run.Report("traversing the index", task, tasks.Count);
            walkers[worker].Walk(roots.AsSpan(tasks[task]), depth);
        });
        run.For(walkers.Length, worker => walkers[worker].Finish());
        Visitors = [.. walkers.Select(walker => walker.Visitor)];
    }

    private static List<Range> CutIntoTasks(WideNode[] roots, long rowsPerTask)
    {
        var tasks = new List<Range>();
        var start = 0;
        var rows = 0L;
        for (var end = 1; end <= roots.Length; end++)
        {
            rows += roots[end - 1].Size;
            if (rows >= rowsPerTask || end == roots.Length)
            {
                tasks.Add(start..end);
                start = end;
                rows = 0;
            }
        }

        return tasks;
    }
}
