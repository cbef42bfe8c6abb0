namespace Bwtbin.Binning.Sequences;

/// <summary>The bases from one boundary to another.</summary>
internal readonly record struct Interval(int Start, int End)
{
    public int Length => End - Start;

    public int Middle => (Start + End) >> 1;

    /// <summary>The shortest interval that holds both.</summary>
    public Interval Hull(Interval other) => new(Math.Min(Start, other.Start), Math.Max(End, other.End));

    /// <summary>The same with more bases on either side, or fewer.</summary>
    public Interval Widened(int bases) => new(Start - bases, End + bases);

    public Interval Shifted(int bases) => new(Start + bases, End + bases);

    public bool Holds(int position) => Start <= position && position < End;

    public bool Holds(Interval other) => Start <= other.Start && other.End <= End;

    /// <summary>The bases in both. Its length is negative if they lie apart.</summary>
    public Interval Within(Interval other) => new(Math.Max(Start, other.Start), Math.Min(End, other.End));
}
