using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Traversal;

/// <summary>The nodes that may wait, and the memory that each set of queues may keep idle.</summary>
internal readonly record struct WalkerLimits(long MaxParked, long IdleBytes);

/// <summary>
/// One thread's part of a traversal. It walks subtrees level by level, each level in row order. Where the tree
/// thins out, nodes wait until several subtrees can go on together, so that their rows stay dense.
/// </summary>
internal sealed class SubtreeWalker<TTree, TVisitor>(
    TTree tree,
    TVisitor visitor,
    int maxDepth,
    WalkerLimits limits,
    CancellationToken cancellation
) : IDisposable
    where TTree : struct, IWaveletTree
    where TVisitor : struct, ISuffixLinkVisitor
{
    private const int NarrowLookahead = 48;
    private const int WideLookahead = 6;
    private const int NodesPerReservation = 4096;

    // Past the depth at which strings stop repeating by chance, a level has several times fewer nodes.
    private const int LevelsPastChance = 2;

    private readonly int thinDepth = (BitOperations.Log2((ulong)tree.Totals.Rows) / Dna.CodeBits) + LevelsPastChance;
    private readonly NativeList<NarrowNode> parkedNarrow = new();
    private readonly NativeList<WideNode> parkedWide = new();

    [SuppressMessage(
        "Style",
        "IDE0044",
        Justification = "A visitor may change itself, and a readonly field would hand it a copy."
    )]
    private TVisitor visitor = visitor;
    private SymbolQueues<NarrowNode> narrow = new(limits.IdleBytes);
    private SymbolQueues<NarrowNode> nextNarrow = new(limits.IdleBytes);
    private SymbolQueues<WideNode> wide = new(limits.IdleBytes);
    private SymbolQueues<WideNode> nextWide = new(limits.IdleBytes);
    private int depth;

    public TVisitor Visitor => visitor;

    /// <summary>
    /// Walks from the root down to the first level with so many wide nodes, and gives those up unvisited.
    /// </summary>
    public (WideNode[] Roots, int Depth) WalkTop(int wanted)
    {
        wide[0].Add(WideNode.Root(tree.Totals));
        while (HasLevel && wide.Count < wanted)
        {
            WalkLevel();
        }

        var top = (
            Enumerable.Range(0, HasLevel ? Dna.Size : 0).SelectMany(code => wide[code].Items.Span.ToArray()).ToArray(),
            depth
        );
        wide.Clear();
        Walk([], depth);
        return top;
    }

    /// <summary>
    /// Visits some nodes of one depth, in row order, and all below them. The deepest may wait for <see cref="Finish"/>.
    /// </summary>
    public void Walk(ReadOnlySpan<WideNode> roots, int rootDepth)
    {
        wide[0].AddRange(roots);
        for (depth = rootDepth; HasLevel && depth != thinDepth;)
        {
            WalkLevel();
        }

        for (var code = 0; code < Dna.Size && HasLevel; code++)
        {
            parkedNarrow.AddRange(narrow[code].Items.Span);
            parkedWide.AddRange(wide[code].Items.Span);
        }

        narrow.Clear();
        wide.Clear();
        if (parkedNarrow.Count + parkedWide.Count >= limits.MaxParked)
        {
            Finish();
        }
    }

    /// <summary>Visits the nodes that wait, and all below them.</summary>
    public void Finish()
    {
        RadixSort.Sort(parkedNarrow.Items);
        RadixSort.Sort(parkedWide.Items);
        depth = thinDepth;
        WalkNarrow(parkedNarrow.Items);
        WalkWide(parkedWide.Items);
        parkedNarrow.Count = 0;
        parkedWide.Count = 0;
        for (NextLevel(); HasLevel;)
        {
            WalkLevel();
        }

        narrow.Clear();
        wide.Clear();
    }

    public void Dispose()
    {
        narrow.Dispose();
        nextNarrow.Dispose();
        wide.Dispose();
        nextWide.Dispose();
        parkedNarrow.Dispose();
        parkedWide.Dispose();
    }

    private bool HasLevel => depth <= maxDepth && narrow.Count + wide.Count > 0;

    private void WalkLevel()
    {
        for (var code = 0; code < Dna.Size; code++)
        {
            WalkNarrow(narrow[code].Items);
        }

        for (var code = 0; code < Dna.Size; code++)
        {
            WalkWide(wide[code].Items);
        }

        NextLevel();
    }

    private void NextLevel()
    {
        cancellation.ThrowIfCancellationRequested();
        (narrow, nextNarrow, wide, nextWide) = (nextNarrow, narrow, nextWide, wide);
        nextNarrow.Clear();
        nextWide.Clear();
        depth++;
    }

    private void WalkNarrow(Region<NarrowNode> nodes)
    {
        for (long start = 0; start < nodes.Length; start += NodesPerReservation)
        {
            WalkNarrow(nodes, start, Math.Min(nodes.Length, start + NodesPerReservation));
        }
    }

    private void WalkNarrow(Region<NarrowNode> nodes, long start, long end)
    {
        var bwt = tree;
        var level = depth;
        var children = default(QueueTails<NarrowNode>);
        nextNarrow.Open(end - start, ref children);
        for (var i = start; i < end; i++)
        {
            if (i + NarrowLookahead < nodes.Length)
            {
                var coming = nodes[i + NarrowLookahead];
                bwt.Prefetch(coming.Start);
                bwt.Prefetch(coming.Start + coming.Size - 1);
                visitor.Expect(level, coming.Start);
            }

            var node = nodes[i];
            var before = bwt.Window(node.Start, node.Size);
            var rows = Word.Lowest(node.Size);
            var branches = node.Branches & ~1UL;
            visitor.VisitNode(
                new SuffixNode(level, node.Start, node.Size, node.RepeatedExtensions, (before.RunHeads & rows) > 1)
            );
            visitor.VisitBranches(level, node.Start, branches, before.RunHeads & branches);
            for (var left = rows & ~before.Separators; left != 0;)
            {
                var code = before.BaseAt(BitOperations.TrailingZeroCount(left));
                var preceded = before.Matches(code) & rows;
                var kept = node.BranchesAmong(preceded);
                children.Add(code, new NarrowNode(bwt.Lf(code, node.Start), Word.Ones(preceded), kept), keep: kept > 1);
                left ^= preceded;
            }
        }

        nextNarrow.Close(ref children);
    }

    private void WalkWide(Region<WideNode> nodes)
    {
        for (long i = 0; i < nodes.Length; i++)
        {
            if (i + WideLookahead < nodes.Length)
            {
                foreach (var row in nodes[i + WideLookahead])
                {
                    tree.Prefetch(row);
                    visitor.Expect(depth, row);
                }
            }

            ref readonly var node = ref nodes[i];
            var isLeftMaximal = true;
            for (var code = 0; code < Dna.Size; code++)
            {
                isLeftMaximal &= Extend(node, code) < node.Size;
            }

            visitor.VisitNode(new SuffixNode(depth, node.Start, node.Size, node.ExtensionsOf(2), isLeftMaximal));
            VisitBranches(node);
        }
    }

    /// <summary>Queues the left extension by a base if it is a node, and returns its size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long Extend(in WideNode node, int code)
    {
        const int Last = WideNode.Bounds - 1;
        var child = default(WideNode);
        child[0] = tree.Lf(code, node[0]);
        child[Last] = tree.Lf(code, node[Last]);
        if (child.Size >= 2)
        {
            for (var bound = 1; bound < Last; bound++)
            {
                child[bound] = node[bound] == node[bound - 1] ? child[bound - 1] : tree.Lf(code, node[bound]);
            }

            if (child.IsRightMaximal && child.Size > Word.Size)
            {
                nextWide[code].Add(child);
            }
            else if (child.IsRightMaximal)
            {
                nextNarrow[code].Add(child.Narrow());
            }
        }

        return child.Size;
    }

    private void VisitBranches(in WideNode node)
    {
        for (var row = node.Start; row + 1 < node[1]; row += Word.Size - 1)
        {
            VisitBranchesAfter(row, Math.Min(Word.Size, node[1] - row));
        }

        for (var bound = 1; bound <= Dna.Size; bound++)
        {
            if (node[bound] > node.Start && node[bound] < node[bound + 1])
            {
                VisitBranchesAfter(node[bound] - 1, 2);
            }
        }
    }

    /// <summary>Reports rows of which all but the first are branches.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void VisitBranchesAfter(long row, long count)
    {
        var branches = Word.Lowest(count) & ~1UL;
        visitor.VisitBranches(depth, row, branches, tree.Window(row, count).RunHeads & branches);
    }
}
