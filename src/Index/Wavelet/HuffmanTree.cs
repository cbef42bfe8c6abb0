using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Format;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Index.Wavelet;

/// <summary>
/// A Huffman-shaped binary wavelet tree (Grossi, Gupta and Vitter 2003) over rank bitvectors.
/// It takes about 2.8 bits a row, and a rank costs a miss or two on each of two or three levels.
/// </summary>
internal readonly struct HuffmanTree(HuffmanNode[] stored, SymbolTotals totals) : IWaveletTree
{
    private readonly HuffmanShape shape = new(totals);
    private readonly RankBitVector[] nodes = Array.ConvertAll(stored, node => new RankBitVector(
        new(node.Bits.Items),
        new(node.Ranks.Items)
    ));

    public SymbolTotals Totals => totals;

    public static long BytesFor(SymbolTotals totals) =>
        Enumerable
            .Range(HuffmanShape.Leaves, HuffmanShape.Nodes)
            .Select(new HuffmanShape(totals).Weight)
            .Sum(RankBitVector.BytesFor);

    public static HuffmanTree From(MultiaryTree source, DisposalScope scope, RunContext run)
    {
        var shape = new HuffmanShape(source.Totals);
        var nodes = new HuffmanNode[HuffmanShape.Nodes];
        var bytesPerArray =
            Math.Max(0, run.Memory.BufferBudget - (source.HeldBytes / MemoryBudget.Buffers)) / nodes.Length;
        run.For(nodes.Length, node =>
            nodes[node] = HuffmanNode.Of(
                source,
                shape,
                HuffmanShape.Leaves + node,
                bytesPerArray,
                run.Memory.TempFolder,
                scope
            )
        );
        return new HuffmanTree(nodes, source.Totals);
    }

    public static HuffmanTree Load(SectionSet sections, SymbolTotals totals)
    {
        return new HuffmanTree([.. Enumerable.Range(0, HuffmanShape.Nodes).Select(LoadNode)], totals);

        HuffmanNode LoadNode(int node) =>
            new(sections.Find<ulong>(SectionName.NodeBits(node)), sections.Find<ulong>(SectionName.NodeRanks(node)));
    }

    public void Store(SectionSet sections)
    {
        foreach (var (number, node) in stored.Index())
        {
            sections.Add(SectionName.NodeBits(number), node.Bits);
            sections.Add(SectionName.NodeRanks(number), node.Ranks);
        }
    }

    public SymbolWord WordAt(long word) => Gather(HuffmanShape.Root, word << Word.Shift, ulong.MaxValue);

    public (int Symbol, long Row) Step(long row)
    {
        var vertex = HuffmanShape.Root;
        while (vertex >= HuffmanShape.Leaves)
        {
            var node = nodes[vertex - HuffmanShape.Leaves];
            var ones = node.Rank(row);
            (vertex, row) = node.Bits[row] ? (shape.Child(vertex, 1), ones) : (shape.Child(vertex, 0), row - ones);
        }

        return (vertex, vertex == Dna.Separator ? 0 : totals.FirstRow(vertex) + row);
    }

    public long Lf(int code, long row)
    {
        for (var vertex = HuffmanShape.Root; vertex >= HuffmanShape.Leaves;)
        {
            var ones = nodes[vertex - HuffmanShape.Leaves].Rank(row);
            var one = shape.Child(vertex, 1);
            (vertex, row) = shape.Holds(one, code) ? (one, ones) : (shape.Child(vertex, 0), row - ones);
        }

        return totals.FirstRow(code) + row;
    }

    public void Prefetch(long row) => nodes[^1].Prefetch(row);

    public void Evict()
    {
        foreach (var node in stored)
        {
            node.Bits.Evict();
            node.Ranks.Evict();
        }
    }

    public void Accept(ITreeJob job) => job.Run(this);

    /// <summary>The symbols below a vertex, from a position in it on, spread out to their places.</summary>
    private SymbolWord Gather(int vertex, long position, ulong places)
    {
        if (vertex < HuffmanShape.Leaves)
        {
            var symbol = SymbolWord.Of(vertex);
            return new SymbolWord(symbol.Low * places, symbol.High * places, symbol.Separators * places);
        }

        ref readonly var node = ref nodes[vertex - HuffmanShape.Leaves];
        var ones = Word.Deposit(node.Bits.Window(position), places);
        var rank = node.Rank(position);
        return Gather(shape.Child(vertex, 0), position - rank, places & ~ones)
            | Gather(shape.Child(vertex, 1), rank, ones);
    }
}
