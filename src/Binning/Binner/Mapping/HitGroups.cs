using System.Numerics;
using System.Runtime.InteropServices;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index;
using Bwtbin.Index.Grouping;

namespace Bwtbin.Binning.Mapping;

/// <summary>A k-mer that a query shares with a target.</summary>
internal interface IHit
{
    /// <summary>Twice the target's number, and one more for its other strand.</summary>
    int Strand { get; }
}

/// <summary>
/// Groups a query's hits by their targets' strands, and keeps their order within each. A query has thousands of hits on
/// few targets, so counting those in a hash table takes a quarter of the time of a sort. Each thread needs its own.
/// </summary>
internal sealed class HitGroups<THit>
    where THit : struct, IHit
{
    private const int MinSlots = 1 << 4;

    private readonly List<THit> grouped = [];

    // For each strand that has hits, in the order of their first: its number, and its hits so far or its next place.
    private readonly List<(int Strand, int Count)> groups = [];
    private readonly List<int> groupOfHit = [];
    private readonly List<ulong> order = [];
    private readonly List<Interval> ranges = [];

    // One more than a group's number, or 0.
    private int[] slots = new int[MinSlots];

    /// <summary>The hits of one of the ranges that were last returned.</summary>
    public ReadOnlySpan<THit> this[Interval range] => CollectionsMarshal.AsSpan(grouped)[range.Start..range.End];

    /// <summary>
    /// A range for each strand that has enough hits, by rising number. They hold until the next call.
    /// </summary>
    public List<Interval> Of(ReadOnlySpan<THit> hits, int minHits)
    {
        Count(hits);
        var all = CollectionsMarshal.AsSpan(groups);
        order.Clear();
        ranges.Clear();
        for (var group = 0; group < all.Length; group++)
        {
            if (all[group].Count >= minHits)
            {
                order.Add(new Pair(all[group].Strand, group).Key);
            }
            else
            {
                all[group].Count = -1;
            }
        }

        order.Sort();
        var end = 0;
        foreach (var key in order)
        {
            ref var count = ref all[(int)key].Count;
            ranges.Add(new Interval(end, end + count));
            (count, end) = (end, end + count);
        }

        CollectionsMarshal.SetCount(grouped, end);
        var target = CollectionsMarshal.AsSpan(grouped);
        var groupOf = CollectionsMarshal.AsSpan(groupOfHit);
        for (var i = 0; i < hits.Length; i++)
        {
            ref var place = ref all[groupOf[i]].Count;
            if (place >= 0)
            {
                target[place++] = hits[i];
            }
        }

        return ranges;
    }

    private void Count(ReadOnlySpan<THit> hits)
    {
        var size = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(MinSlots, hits.Length + (hits.Length / 2)));
        slots = slots.Length < size ? new int[size] : slots;
        var table = slots.AsSpan(0, size);
        table.Clear();
        groups.Clear();
        CollectionsMarshal.SetCount(groupOfHit, hits.Length);
        var groupOf = CollectionsMarshal.AsSpan(groupOfHit);
        for (var i = 0; i < hits.Length; i++)
        {
            var strand = hits[i].Strand;
            var slot = (int)(((ulong)strand * SplitMix.Golden) >> 32) & (size - 1);
            for (; table[slot] > 0 && groups[table[slot] - 1].Strand != strand; slot = (slot + 1) & (size - 1)) { }

            if (table[slot] == 0)
            {
                groups.Add((strand, 0));
                table[slot] = groups.Count;
            }

            CollectionsMarshal.AsSpan(groups)[groupOf[i] = table[slot] - 1].Count++;
        }
    }
}
