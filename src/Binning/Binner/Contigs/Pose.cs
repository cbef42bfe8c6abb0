namespace Bwtbin.Binning.Contigs;

/// <summary>How one sequence lies along another: where its position 0 is, and whether it runs the other way.</summary>
internal readonly struct Pose(int origin, bool isReverse)
{
    private readonly int packed = (origin << 1) | (isReverse ? 1 : 0);

    public int Origin => packed >> 1;

    public bool IsReverse => (packed & 1) != 0;

    public Pose Inverse => IsReverse ? this : new Pose(-Origin, isReverse: false);

    public int Of(int position) => IsReverse ? Origin - position : Origin + position;

    public Interval Of(Interval bases) =>
        IsReverse
            ? new Interval(Origin - bases.End, Origin - bases.Start)
            : new(Origin + bases.Start, Origin + bases.End);

    /// <summary>The pose of a sequence that lies along this one.</summary>
    public Pose Of(Pose inner) => new(Of(inner.Origin), IsReverse != inner.IsReverse);
}
