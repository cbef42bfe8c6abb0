using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster.Alignment;

/// <summary>
/// Collinear chaining: finds the best chain of exact k-mer matches, the anchors, between one query and each of many
/// targets.
/// </summary>
internal sealed class AnchorFinder(Residues residues, int k)
{
    // These bound the work on repeats.
    private const int MaxOccurrences = 4;
    private const int Lookback = 48;

    private const int Stretch = 16;
    private const int SlotsPerKmerShift = 3;

    private readonly List<Anchor> blocks = [];
    private readonly List<Anchor> chain = [];

    // A Fenwick tree over stretches of the query, of the blocks that end the best chains.
    private readonly List<int> ends = [];

    // The residues at the start of a k-mer that its code has room for.
    private readonly int hashed = Math.Min(k, Word.Size / Residues.CodeBits);
    private (int Total, int Previous)[] best = [];

    // A hash table of the query's k-mers:
    // one more than the first position in each slot, and than the next after each position.
    private int[] firsts = [];
    private int[] nexts = [];
    private int shift;

    public byte[] Query { get; private set; } = [];

    public int K => k;

    /// <summary>The distance between the k-mers that <see cref="Probe"/> tries.</summary>
    public int ProbeStep => 2 * k;

    public void Use(byte[] query)
    {
        if (query == Query && firsts.Length > 0)
        {
            return;
        }

        Query = query;
        var bits = BitOperations.Log2((uint)query.Length) + SlotsPerKmerShift;
        (firsts, nexts) =
            firsts.Length >= 1 << bits && nexts.Length >= query.Length
                ? (firsts, nexts)
                : (new int[1 << bits], new int[2 * query.Length]);
        Array.Clear(firsts, 0, 1 << bits);
        shift = Word.Size - bits;
        ulong code = 0;
        for (var position = query.Length - 1; position >= 0; position--)
        {
            code = (code >> Residues.CodeBits) | ((ulong)query[position] << (Residues.CodeBits * (hashed - 1)));
            if (position + k <= query.Length)
            {
                ref var first = ref firsts[SlotOf(code)];
                nexts[position] = first;
                first = position + 1;
            }
        }
    }

    /// <summary>How many of a sample of a target's k-mers the query may have.</summary>
    public int Probe(ReadOnlySpan<byte> target)
    {
        var hits = 0;
        for (var position = 0; position + k <= target.Length; position += ProbeStep)
        {
            var start = firsts[SlotOf(CodeAt(target, position))];
            hits += start > 0 && Query.AsSpan(start - 1).StartsWith(target.Slice(position, k)) ? 1 : 0;
        }

        return hits;
    }

    /// <summary>The anchors, in order. They hold until the next call.</summary>
    public ReadOnlySpan<Anchor> Find(ReadOnlySpan<byte> target)
    {
        blocks.Clear();
        var table = firsts;
        var code = 0UL;
        var mask = (1UL << (hashed * Residues.CodeBits)) - 1;
        var fresh = 0;
        for (var end = 0; end < target.Length; end++)
        {
            code = Fold(code, target[end]) & mask;
            var first = ++fresh >= hashed ? table[SlotOf(code)] : 0;
            var longest = first > 0 ? AddBlocks(target, end + 1 - hashed, first, isResumed: fresh == hashed) : 0;
            if (longest > 2 * k)
            {
                // The next k-mer that can start another block holds the mismatch that ended this one.
                end = end + 1 - hashed + longest - k;
                fresh = 0;
            }
        }

        return Chain();
    }

    private static ulong Fold(ulong code, byte residue) => (code << Residues.CodeBits) | residue;

    private ulong CodeAt(ReadOnlySpan<byte> sequence, int position)
    {
        ulong code = 0;
        foreach (var residue in sequence.Slice(position, hashed))
        {
            code = Fold(code, residue);
        }

        return code;
    }

    private int SlotOf(ulong code) => (int)((code * SplitMix.Golden) >> shift);

    /// <summary>
    /// Adds the blocks that start at a position of the target, and returns the length of the longest.
    /// After a skip, one may start in its middle.
    /// </summary>
    private int AddBlocks(ReadOnlySpan<byte> target, int position, int first, bool isResumed)
    {
        var longest = 0;
        for (int next = first, seen = 0; next > 0 && seen < MaxOccurrences; next = nexts[next - 1], seen++)
        {
            var start = next - 1;
            var length = residues.MatchingPrefix(Query.AsSpan(start), target[position..]);

            // A long block would have been skipped, had its start been seen. That may be a k-mer with too many copies.
            if (
                length > 2 * k
                || (length >= k && (isResumed || start == 0 || !residues.Match(Query[start - 1], target[position - 1])))
            )
            {
                blocks.Add(new Anchor(start, position, length));
                longest = Math.Max(longest, length);
            }
        }

        return longest;
    }

    /// <summary>The better of a block's chain so far, and the one through an earlier block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Total, int Previous) Better((int Total, int Previous) own, Anchor block, int before)
    {
        if (best[before].Total + block.Length <= own.Total)
        {
            return own;
        }

        // A block that is far off the diagonal must pay for it, or chance matches would force long gaps.
        var gain = block.After(blocks[before]).Length;
        var gapCost = BitOperations.Log2((uint)Math.Abs(block.Diagonal - blocks[before].Diagonal));
        var total = best[before].Total + gain - gapCost;
        return gain > 0 && total > own.Total ? (total, before) : own;
    }

    /// <summary>The block that ends the best chain up to about a position of the query, or −1.</summary>
    private int BestEndingBy(int position)
    {
        var block = -1;
        for (var node = 1 + (position / Stretch); node > 0; node -= node & -node)
        {
            block = ends[node] >= 0 && (block < 0 || best[ends[node]].Total > best[block].Total) ? ends[node] : block;
        }

        return block;
    }

    private ReadOnlySpan<Anchor> Chain()
    {
        var all = CollectionsMarshal.AsSpan(blocks);
        best = best.Length >= all.Length ? best : new (int, int)[2 * all.Length];
        CollectionsMarshal.SetCount(ends, all.Length > Lookback ? 2 + (Query.Length / Stretch) : 0);
        CollectionsMarshal.AsSpan(ends).Fill(-1);
        var last = -1;
        for (var i = 0; i < all.Length; i++)
        {
            var own = (Total: all[i].Length, Previous: -1);
            for (var before = i - 1; before >= Math.Max(0, i - Lookback); before--)
            {
                own = Better(own, all[i], before);
            }

            // In a sequence of repeats, a long gap holds many chance blocks, and the chain so far ends before them all.
            var earlier = i > Lookback ? BestEndingBy(Math.Min(all[i].Query + k, all[i].QueryEnd)) : -1;
            best[i] = own = earlier >= 0 ? Better(own, all[i], earlier) : own;
            for (var node = 1 + (all[i].QueryEnd / Stretch); node < ends.Count; node += node & -node)
            {
                ends[node] = ends[node] < 0 || own.Total > best[ends[node]].Total ? i : ends[node];
            }

            last = last < 0 || own.Total > best[last].Total ? i : last;
        }

        chain.Clear();
        for (; last >= 0; last = best[last].Previous)
        {
            chain.Add(best[last].Previous < 0 ? all[last] : all[last].After(all[best[last].Previous]));
        }

        chain.Reverse();
        return CollectionsMarshal.AsSpan(chain);
    }
}
