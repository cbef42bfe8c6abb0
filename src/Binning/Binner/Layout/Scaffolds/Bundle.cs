using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Grouping;

namespace Bwtbin.Binning.Layout;

/// <summary>The read matches and read pairs that agree on how two contigs lie along each other.</summary>
/// <param name="First">The contig with the lower number.</param>
/// <param name="Second">The other.</param>
/// <param name="OnFirst">The bases of the first from the leftmost evidence to the rightmost.</param>
/// <param name="OnSecond">The same bases in the second.</param>
/// <param name="IsOpposite">Whether the contigs run opposite ways.</param>
/// <param name="Aligned">How many of those bases some match covers.</param>
/// <param name="Divergence">The fraction of the aligned bases that differ, beyond what errors explain.</param>
/// <param name="Pairs">The read pairs, not counting PCR duplicates.</param>
internal readonly record struct Bundle(
    int First,
    int Second,
    Interval OnFirst,
    Interval OnSecond,
    bool IsOpposite,
    int Aligned,
    float Divergence,
    int Pairs
) : IKeyed
{
    /// <summary>Stands for a read where the evidence lies in several.</summary>
    public const int SeveralReads = -1;

    /// <summary>In each contig, the read that holds all the evidence, if one does. It may be a chimera.</summary>
    public Pair SoleReads { get; init; } = new(First, Second);

    public bool RestsOnOneRead => SoleReads != new Pair(SeveralReads, SeveralReads);

    public ulong Key => new Pair(First, Second).Key;

    /// <summary>How the second contig lies along the first.</summary>
    public Pose Pose =>
        new((OnFirst.Start + OnFirst.End + ((IsOpposite ? 1 : -1) * (OnSecond.Start + OnSecond.End))) >> 1, IsOpposite);

    /// <summary>The same evidence, seen from the second contig.</summary>
    public Bundle Swapped =>
        this with
        {
            First = Second,
            Second = First,
            OnFirst = OnSecond,
            OnSecond = OnFirst,
            SoleReads = new Pair(SoleReads.Second, SoleReads.First),
        };

    /// <summary>One match, of two reads whose errors add up to the given rate.</summary>
    public static Bundle Of(ReadMatch match, double errorRate) =>
        new(
            match.First,
            match.Second,
            new Interval(match.FirstStart, match.FirstStart + match.Length),
            new Interval(match.SecondStart, match.SecondStart + match.Length),
            match.IsOpposite,
            match.Length,
            (float)(((double)match.Differences / match.Length) - errorRate),
            Pairs: 0
        );

    /// <summary>One pair: its mates start at the two ends of an insert, on opposite strands.</summary>
    public static Bundle OfMates(int firstMate, int insertLength)
    {
        var insert = new Interval(0, insertLength);
        return new Bundle(firstMate, firstMate + 1, insert, insert, IsOpposite: true, 0, 0, Pairs: 1);
    }

    /// <summary>The same evidence, between the contigs that the two have become part of.</summary>
    public Bundle In(ReadLayout layout)
    {
        var (first, firstPose) = layout.Find(First);
        var (second, secondPose) = layout.Find(Second);
        var moved = this with
        {
            First = first,
            Second = second,
            OnFirst = firstPose.Of(OnFirst),
            OnSecond = secondPose.Of(OnSecond),
            IsOpposite = IsOpposite != (firstPose.IsReverse != secondPose.IsReverse),
        };
        return first <= second ? moved : moved.Swapped;
    }

    /// <summary>How far both contigs run on past the evidence, on the side where that is further.</summary>
    public int Overhang(ReadLayout layout)
    {
        var one = layout[First].Extent;
        var other = layout[Second].Extent;
        var (before, after) = (OnSecond.Start - other.Start, other.End - OnSecond.End);
        return Math.Max(
            Math.Min(OnFirst.Start - one.Start, IsOpposite ? after : before),
            Math.Min(one.End - OnFirst.End, IsOpposite ? before : after)
        );
    }
}
