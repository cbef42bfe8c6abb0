using System.Runtime.InteropServices;
using Bwtbin.Index;
using Bwtbin.Index.Grouping;

namespace Bwtbin.Binning.Layout;

/// <summary>
/// A local alignment of two reads, in 16 bytes. Matches sort with the best overlaps first, and the partial ones last.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct ReadMatch : IKeyed
{
    /// <summary>A match that starts further into a read than this cannot be stored.</summary>
    public const int MaxStart = (1 << StartBits) - 1;

    public const int MaxLength = (1 << LengthBits) - 1;
    public const int MaxDifferences = (1 << DifferenceBits) - 1;

    private const int StartBits = 21;
    private const int LengthBits = 14;
    private const int DifferenceBits = 6;
    private const int LengthShift = 2 * StartBits;
    private const int DifferenceShift = LengthShift + LengthBits;
    private const int OppositeShift = DifferenceShift + DifferenceBits;
    private const int OverlapShift = OppositeShift + 1;

    // A read's true neighbour differs from it only by errors, so one difference outweighs this many bases of overlap.
    private const int DifferencePenalty = 12;
    private const int ScoreBits = 10;
    private const int MaxScore = (1 << ScoreBits) - 1;

    private readonly Pair reads;
    private readonly ulong bits;

    /// <param name="first">A read, and where the match starts in it as it was sequenced.</param>
    /// <param name="second">The same for the other read.</param>
    /// <param name="length">The bases aligned.</param>
    /// <param name="differences">The mismatches and indels among them.</param>
    /// <param name="isOpposite">Whether the reads lie on opposite strands.</param>
    /// <param name="isOverlap">Whether the alignment runs to the end of a read on both sides.</param>
    public ReadMatch(
        (int Read, int Start) first,
        (int Read, int Start) second,
        int length,
        int differences,
        bool isOpposite,
        bool isOverlap
    )
    {
        (first, second) = first.Read < second.Read ? (first, second) : (second, first);
        reads = new Pair(first.Read, second.Read);
        bits =
            (uint)first.Start
            | ((ulong)second.Start << StartBits)
            | ((ulong)length << LengthShift)
            | ((ulong)differences << DifferenceShift)
            | ((isOpposite ? 1UL : 0) << OppositeShift)
            | ((isOverlap ? 1UL : 0) << OverlapShift);
    }

    public int First => reads.First;

    public int Second => reads.Second;

    public int FirstStart => (int)bits & MaxStart;

    public int SecondStart => (int)(bits >> StartBits) & MaxStart;

    public int Length => (int)(bits >> LengthShift) & MaxLength;

    public int Differences => (int)(bits >> DifferenceShift) & MaxDifferences;

    public bool IsOpposite => ((bits >> OppositeShift) & 1) != 0;

    public bool IsOverlap => bits >> OverlapShift != 0;

    /// <summary>A hash breaks the ties, so that the order does not depend on how the matches were found.</summary>
    public ulong Key =>
        ((ulong)(MaxScore - Score) << (64 - ScoreBits))
        | (SplitMix.Mix((reads.Key * SplitMix.Golden) + bits) >> ScoreBits);

    private int Score => IsOverlap ? Math.Clamp(Length - (DifferencePenalty * Differences), 1, MaxScore) : 0;
}
