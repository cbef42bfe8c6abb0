using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Layout;

/// <summary>
/// An overlap that leads on from the end of a read. Ends are numbered: twice the read, and 1 for its right.
/// </summary>
/// <param name="To">The end at which it enters the next read.</param>
/// <param name="Length">The bases that both reads have, or 0 if there is no such overlap.</param>
/// <param name="Left">The bases between the last shared k-mer and the end that is left.</param>
/// <param name="Entered">The bases between that k-mer and the end that is entered.</param>
internal readonly record struct Dovetail(int To, int Length, int Left, int Entered)
{
    public bool Exists => Length > 0;
}

/// <summary>
/// Each end of each read that lies in no other, with the longest overlap that leads on from it (Miller et al. 2008).
/// Where a read spans a repeat, its true overlaps are longer than those with other copies. Where none does, or where
/// a read is faulty, two ends choose the same third: a fork.
/// </summary>
internal sealed class BestOverlapGraph
{
    private const int MaxHeldPerRead = 4;

    private readonly ReadOverlaps overlaps;
    private readonly IEnumerable<Chain> dovetails;
    private readonly Dovetail[] best;
    private readonly bool[] isRemoved;
    private readonly bool[] isClosed;

    public BestOverlapGraph(ReadOverlaps overlaps)
    {
        this.overlaps = overlaps;
        (best, isClosed) = (new Dovetail[2 * Reads], new bool[2 * Reads]);
        (isRemoved, HasOverlap) = (new bool[Reads], new bool[Reads]);
        foreach (var overlap in overlaps.All())
        {
            (HasOverlap[overlap.Query], HasOverlap[overlap.Target]) = (true, true);
            if (IsNested(overlap))
            {
                // Errors may make either of two reads seem to hold the other. One of them must stay.
                var (own, other) = (LengthOf(overlap.Query), LengthOf(overlap.Target));
                var isShorter = own != other ? own < other : overlap.Query > overlap.Target;
                isRemoved[isShorter ? overlap.Query : overlap.Target] = true;
            }
        }

        // Most reads lie within others, so few overlaps are left, and those are worth holding.
        var left = overlaps.All().Where(one => !isRemoved[one.Query] && !isRemoved[one.Target] && !IsNested(one));
        dovetails =
            left.Take(MaxHeldPerRead * Reads).ToList() is var held && held.Count < MaxHeldPerRead * Reads ? held : left;
        Update();
    }

    public int Reads => overlaps.Parts.Count;

    /// <summary>By read, whether it overlaps or holds another.</summary>
    public bool[] HasOverlap { get; }

    public Dovetail this[int end] => best[end];

    public int LengthOf(int read) => overlaps.Parts[read].Length;

    public bool IsRemoved(int read) => isRemoved[read];

    /// <summary>Whether the end that an end leads to has chosen it too.</summary>
    public bool IsMutual(int end) => best[end].Exists && best[best[end].To] is { Exists: true } back && back.To == end;

    /// <summary>Takes a read out, from the next <see cref="Update"/> on.</summary>
    public void Remove(int read) => isRemoved[read] = true;

    /// <summary>Takes away all overlaps at an end, likewise.</summary>
    public void Close(int end) => isClosed[end] = true;

    public bool IsOpen(int end) => !isClosed[end] && !isRemoved[end / 2];

    /// <summary>Lets each end choose anew, in one pass over the overlaps.</summary>
    public void Update()
    {
        Array.Clear(best);
        foreach (var overlap in dovetails)
        {
            if (!isRemoved[overlap.Query] && !isRemoved[overlap.Target])
            {
                Offer(overlap);
                Offer(overlap.Swapped);
            }
        }
    }

    private (int Query, int Target) Beyond(Chain overlap, bool isRight) =>
        overlap.Beyond(isRight, new Interval(0, LengthOf(overlap.Query)), new Interval(0, LengthOf(overlap.Target)));

    private bool IsNested(Chain overlap)
    {
        var (left, right) = (Beyond(overlap, isRight: false), Beyond(overlap, isRight: true));
        return (long)(left.Query - left.Target) * (right.Query - right.Target) >= 0;
    }

    private void Offer(Chain overlap)
    {
        var isRight = Beyond(overlap, isRight: true) is var right && right.Query < right.Target;
        var (left, entered) = (Beyond(overlap, isRight).Query, Beyond(overlap, !isRight).Target);
        var from = (2 * overlap.Query) + (isRight ? 1 : 0);
        var to = (2 * overlap.Target) + (isRight == overlap.IsOpposite ? 1 : 0);
        var length = ((overlap.OnQuery.Length + overlap.OnTarget.Length) / 2) + left + entered;
        if (length >= Tuning.Layout.MinLongOverlap && length > best[from].Length && !isClosed[from] && !isClosed[to])
        {
            best[from] = new Dovetail(to, length, left, entered + overlap.OnTarget.Length);
        }
    }
}
