using System.Runtime.CompilerServices;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Traversal;

/// <summary>
/// A node of any size: the first rows of its right extensions by a separator, A, C, G and T, and then its end.
/// </summary>
[InlineArray(Bounds)]
internal struct WideNode : IKeyed
{
    public const int Bounds = Dna.Size + 2;

    private long first;

    public readonly long Start => this[0];

    public readonly ulong Key => (ulong)Start;

    public readonly long Size => this[Bounds - 1] - this[0];

    /// <summary>The occurrences that end a string.</summary>
    public readonly long Separators => this[1] - this[0];

    // Two reads that end here never share a next symbol, so each separator counts as a branch.
    public readonly bool IsRightMaximal
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Separators + ExtensionsOf(1) >= 2;
    }

    public static WideNode Root(SymbolTotals totals)
    {
        var root = default(WideNode);
        for (var code = 0; code <= Dna.Size; code++)
        {
            root[code + 1] = totals.FirstRow(code);
        }

        return root;
    }

    /// <summary>The bases that follow the node's string at least so many times.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int ExtensionsOf(long times) =>
        (this[2] - this[1] >= times ? 1 : 0)
        + (this[3] - this[2] >= times ? 1 : 0)
        + (this[4] - this[3] >= times ? 1 : 0)
        + (this[5] - this[4] >= times ? 1 : 0);

    /// <summary>The same node, if it has at most 64 rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly NarrowNode Narrow()
    {
        var branches = Word.Lowest(Math.Max(1, Separators));
        for (var bound = 1; bound <= Dna.Size; bound++)
        {
            branches |= 1UL << (int)(this[bound] - Start);
        }

        return new NarrowNode(Start, Size, branches & Word.Lowest(Size));
    }
}
