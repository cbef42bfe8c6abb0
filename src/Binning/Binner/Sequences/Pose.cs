namespace Bwtbin.Binning.Sequences;

/// <summary>How one sequence lies along another: where its position 0 is, and whether it runs the other way.</summary>
internal readonly struct Pose(int origin, bool isReverse)
{
    /// <summary>The whole pose as one number.</summary>
    public int Bits { get; private init; } = (origin << 1) | (isReverse ? 1 : 0);

    public int Origin => Bits >> 1;

    public bool IsReverse => (Bits & 1) != 0;

    public Pose Inverse => IsReverse ? this : new Pose(-Origin, isReverse: false);

    public static Pose FromBits(int bits) => new() { Bits = bits };

    public int Of(int position) => IsReverse ? Origin - position : Origin + position;

    public Interval Of(Interval bases) =>
        IsReverse
            ? new Interval(Origin - bases.End, Origin - bases.Start)
            : new(Origin + bases.Start, Origin + bases.End);

    /// <summary>The pose of a sequence that lies along this one.</summary>
    public Pose Of(Pose inner) => new(Of(inner.Origin), IsReverse != inner.IsReverse);
}
