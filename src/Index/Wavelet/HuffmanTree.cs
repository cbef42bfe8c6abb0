using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Storage;

namespace Bwtbin.Index.Wavelet;

/// <summary>
/// A Huffman-shaped binary wavelet tree (Grossi, Gupta and Vitter 2003) over rank bitvectors.
/// It takes about 2.8 bits a row, and a rank costs a miss or two on each of two or three levels.
/// </summary>
internal readonly struct HuffmanTree(RankBitVector[] nodes, SymbolTotals totals) : IWaveletTree
{
    private readonly HuffmanShape shape = new(totals);

    public SymbolTotals Totals => totals;

    public static HuffmanTree From(MultiaryTree source, Ownership owner, RunContext run)
    {
        var shape = new HuffmanShape(source.Totals);
        var rows = source.Totals.Rows;
        var nodes = new RankBitVector[HuffmanShape.Nodes];
        run.For(nodes.Length, node =>
        {
            var vertex = HuffmanShape.Leaves + node;
            var bits = BitVector.Allocate(shape.Weight(vertex), owner);
            for (long row = 0, written = 0; row < rows; row += Word.Size)
            {
                var word = source.WordAt(row >> Word.Shift);
                var places = shape.Places(vertex, word) & Word.Lowest(Math.Min(Word.Size, rows - row));
                bits.SetWindow(written, Word.Extract(shape.Places(shape.Child(vertex, 1), word), places));
                written += Word.Ones(places);
            }

            nodes[node] = RankBitVector.Build(bits, owner);
        });
        return new HuffmanTree(nodes, source.Totals);
    }

    public static HuffmanTree Load(SectionSet sections, SymbolTotals totals) => new(
        [
            .. Enumerable.Range(0, HuffmanShape.Nodes).Select(node => new RankBitVector(
                new BitVector(sections.Get<ulong>(SectionName.NodeBits(node))),
                new RankDirectory(sections.Get<ulong>(SectionName.NodeRanks(node))))),
        ],
        totals);

    public void Store(SectionSet sections)
    {
        foreach (var (node, bits) in nodes.Index())
        {
            sections.Add(SectionName.NodeBits(node), bits.Bits.Words);
            sections.Add(SectionName.NodeRanks(node), bits.Directory.Entries);
        }
    }

    public SymbolWord WordAt(long word) => Gather(HuffmanShape.Root, word << Word.Shift, ulong.MaxValue);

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
        return Gather(shape.Child(vertex, 0), position - rank, places & ~ones) | Gather(shape.Child(vertex, 1), rank, ones);
    }
}
