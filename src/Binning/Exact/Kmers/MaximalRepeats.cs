using System.Text;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Traversal;

namespace Bwtbin.Binning.Kmers;

/// <summary>
/// A string that occurs at least twice, and loses an occurrence if it is extended by any base at either end.
/// </summary>
/// <param name="Sequence">The smaller of the string and its reverse complement.</param>
/// <param name="Count">The positions where either starts.</param>
public readonly record struct MaximalRepeat(string Sequence, long Count);

/// <summary>Lists maximal repeats: a traversal finds their rows, and two inversions their letters.</summary>
public static class MaximalRepeats
{
    /// <summary>The maximal repeats of at least a length, on either strand, in alphabetical order.</summary>
    public static IEnumerable<MaximalRepeat> Find(ReadIndex index, int minLength, RunContext run)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(minLength);
        return Enumerate(index, minLength, run);
    }

    private static IEnumerable<MaximalRepeat> Enumerate(ReadIndex index, int minLength, RunContext run)
    {
        using var scratch = new DisposalScope();
        var list = scratch.Add(new NativeList<Node>());
        foreach (
            var collector in index.Traverse(
                () => new Collector(scratch.Add(new NativeList<Node>()), minLength),
                int.MaxValue,
                run
            )
        )
        {
            list.AddRange(collector.Nodes.Items);
            collector.Nodes.Dispose();
        }

        var nodes = list.Items;
        RadixSort.Sort(nodes, run);

        var firstRows = BitVector.Allocate(index.Summary.Rows, scratch);
        for (long i = 0; i < nodes.Length; i++)
        {
            firstRows.Set(nodes[i].Start);
        }

        var places = new RowValues<(int Text, int Length)>(firstRows, scratch);
        places.Fill(index, Strands.Both, minLength, (text, length) => (text, length), run);
        var pieces = scratch.Add(ReadRecovery.AllPieces(index, run));
        for (long start = 0, end; start < nodes.Length; start = end)
        {
            end = RadixSort.EndOfGroup(nodes, start);
            foreach (var node in nodes.Slice(start, end - start).Span.ToArray().OrderBy(node => node.Length))
            {
                if (Spell(node, places[node.Start, 1][0], pieces) is { Count: >= 2 } repeat)
                {
                    yield return repeat;
                }
            }
        }
    }

    /// <summary>
    /// The node's repeat, or nothing if its reverse complement is the smaller, and so stands for both.
    /// </summary>
    private static MaximalRepeat? Spell(Node node, (int Text, int Length) suffix, PackedPieces pieces)
    {
        var piece = StringNumber.PieceOf(suffix.Text);
        var isReversed = !StringNumber.IsForward(suffix.Text);
        var forward = new byte[node.Length];
        pieces.Spell(piece, isReversed ? suffix.Length - node.Length : pieces.Lengths[piece] - suffix.Length, forward);
        var reversed = Dna.ReverseComplement(forward);
        var (own, other) = isReversed ? (reversed, forward) : (forward, reversed);
        var order = own.AsSpan().SequenceCompareTo(other);
        return order > 0
            ? null
            : new MaximalRepeat(Encoding.ASCII.GetString(own), order == 0 ? node.Size / 2 : node.Size);
    }

    private readonly record struct Node(long Start, long Size, int Length) : IKeyed
    {
        public ulong Key => (ulong)Start;
    }

    private readonly record struct Collector(NativeList<Node> Nodes, int MinLength) : ISuffixLinkVisitor
    {
        public void Expect(int depth, long row) { }

        public void VisitNode(SuffixNode node)
        {
            if (node.Depth >= MinLength && node.IsLeftMaximal)
            {
                Nodes.Add(new Node(node.Start, node.Size, node.Depth));
            }
        }

        public void VisitBranches(int depth, long row, ulong branches, ulong runStarts) { }
    }
}
