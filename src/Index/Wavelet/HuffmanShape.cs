using Bwtbin.Index.Sequences;

namespace Bwtbin.Index.Wavelet;

/// <summary>
/// The Huffman tree of the five symbols. Vertices 0 to 4 are the symbols; each further one joins the two lightest that
/// are left, the lighter on the side of bit 0, and the lower number where weights tie. So the totals alone fix the
/// shape.
/// </summary>
internal sealed class HuffmanShape
{
    public const int Leaves = Dna.Size + 1;
    public const int Nodes = Leaves - 1;
    public const int Root = Leaves + Nodes - 1;

    private readonly int[] children = new int[2 * Nodes];
    private readonly int[] symbolsBelow = new int[Root + 1];
    private readonly long[] weights = new long[Root + 1];

    public HuffmanShape(SymbolTotals totals)
    {
        var queue = new PriorityQueue<int, (long Weight, int Vertex)>();
        for (var vertex = 0; vertex <= Root; vertex++)
        {
            if (vertex < Leaves)
            {
                weights[vertex] = totals[vertex];
                symbolsBelow[vertex] = 1 << vertex;
            }
            else
            {
                var zero = queue.Dequeue();
                var one = queue.Dequeue();
                children[2 * (vertex - Leaves)] = zero;
                children[(2 * (vertex - Leaves)) + 1] = one;
                weights[vertex] = weights[zero] + weights[one];
                symbolsBelow[vertex] = symbolsBelow[zero] | symbolsBelow[one];
            }

            queue.Enqueue(vertex, (weights[vertex], vertex));
        }
    }

    public int Child(int vertex, int bit) => children[(2 * (vertex - Leaves)) + bit];

    public bool Holds(int vertex, int symbol) => ((symbolsBelow[vertex] >> symbol) & 1) != 0;

    /// <summary>The rows whose symbol lies below a vertex.</summary>
    public long Weight(int vertex) => weights[vertex];

    /// <summary>The places of a word whose symbol lies below a vertex.</summary>
    public ulong Places(int vertex, SymbolWord word) =>
        vertex >= Leaves ? Places(Child(vertex, 0), word) | Places(Child(vertex, 1), word)
        : vertex == Dna.Separator ? word.Separators
        : word.Matches(vertex);
}
