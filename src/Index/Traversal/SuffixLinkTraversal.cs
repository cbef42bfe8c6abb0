using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Traversal;

/// <summary>
/// Visits every right-maximal string up to a length (Lemma 1 of Alanko et al. 2017), in time linear in their number.
/// The top of the tree is cut into many more shares than threads, and threads take them as they finish.
/// </summary>
internal sealed class SuffixLinkTraversal<TVisitor>(Func<TVisitor> newVisitor, int maxDepth, RunContext run) : ITreeJob
    where TVisitor : struct, ISuffixLinkVisitor
{
    // Larger shares make a level's rows denser, and so cheaper to fetch; smaller ones need less memory.
    private const int SharesPerThread = 32;
    private const int RowsPerParkedNode = 600;

    // The traversal takes two rooms. Two levels have a node of 16 bytes for every two rows or so, where nothing repeats
    // but by chance. A parked node is held as such, and then in two sets of queues.
    private const int Rooms = 2;
    private const int BytesPerShareRow = 12;
    private const int BytesPerParkedNode = 100;
    private const int RoomPerIdleQueues = 3;

    // Roots differ tenfold in size where the bases are biased, and the largest must still fit a share.
    private const int RootsPerShare = 16;

    public IReadOnlyList<TVisitor> Visitors { get; private set; } = [];

    public void Run<TTree>(TTree tree)
        where TTree : struct, IWaveletTree
    {
        if (tree.Totals.Rows == 0)
        {
            return;
        }

        using var owner = new Ownership();
        var rows = tree.Totals.Rows;
        var room = Rooms * run.Memory.Room / run.Threads;
        var mostParked = Math.Min(rows / (RowsPerParkedNode * run.Threads), room / BytesPerParkedNode);
        var limits = new WalkerLimits(mostParked, room / RoomPerIdleQueues);
        var rowsPerShare = Math.Max(1, Math.Min(rows / (SharesPerThread * run.Threads), room / BytesPerShareRow));
        var walkers = Enumerable
            .Range(0, run.Threads)
            .Select(_ =>
                owner.Add(new SubtreeWalker<TTree, TVisitor>(tree, newVisitor(), maxDepth, limits, run.Cancellation))
            )
            .ToArray();
        var (roots, depth) = walkers[0].WalkTop((int)(RootsPerShare * rows / rowsPerShare));
        var shares = Share(roots, rowsPerShare);
        run.For(shares.Count, (worker, share) =>
        {
            run.Report("traversing the index", share, shares.Count);
            walkers[worker].Walk(roots.AsSpan(shares[share]), depth);
        });
        run.For(walkers.Length, worker => walkers[worker].Finish());
        Visitors = [.. walkers.Select(walker => walker.Visitor)];
    }

    private static List<Range> Share(WideNode[] roots, long rowsPerShare)
    {
        var shares = new List<Range>();
        var start = 0;
        var rows = 0L;
        for (var end = 1; end <= roots.Length; end++)
        {
            rows += roots[end - 1].Size;
            if (rows >= rowsPerShare || end == roots.Length)
            {
                shares.Add(start..end);
                start = end;
                rows = 0;
            }
        }

        return shares;
    }
}
