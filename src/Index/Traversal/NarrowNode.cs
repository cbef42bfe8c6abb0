using System.Runtime.CompilerServices;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Grouping;

namespace Bwtbin.Index.Traversal;

/// <summary>
/// A node of at most 64 rows, as nearly all are.
/// Bit i of <see cref="Branches"/> says that row i starts a right extension.
/// </summary>
internal readonly struct NarrowNode(long start, long size, ulong branches) : IKeyed
{
    private readonly long place = start | (size << Limits.RowBits);

    public long Start => place & Limits.RowMask;

    public ulong Key => (ulong)Start;

    public long Size => place >> Limits.RowBits;

    public ulong Branches => branches;

    public int RepeatedExtensions => (int)Word.Ones(branches & ~(branches >> 1) & (Word.Lowest(Size) >> 1));

    /// <summary>The branches that are left among some of the rows. More than one makes them a node.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong BranchesAmong(ulong rows)
    {
        // The sum carries each branch on a row that is left out up to the next row that stays.
        var carried = ~rows + (branches & ~rows);
        return Word.ExtractSparse(carried | branches, rows);
    }
}
