namespace Bwtbin.ProteinCluster.Alignment;

/// <summary>Which ends of an alignment may leave residues out at no cost.</summary>
[Flags]
internal enum FreeEnds
{
    None = 0,

    /// <summary>It may start anywhere in one of the sequences.</summary>
    Start = 1,

    /// <summary>It may end anywhere in one of the sequences.</summary>
    End = 2,

    /// <summary>It may start and end anywhere in both.</summary>
    Local = 4 | Start | End,
}

/// <summary>The diagonals that an alignment may use: position in the target minus position in the query.</summary>
internal readonly record struct Band(int Low, int High)
{
    public static Band Whole(int query, int target) => new(-query, target);

    public static Band Around(int diagonal, int reach) => new(diagonal - reach, diagonal + reach);

    public bool Contains(Band other) => Low <= other.Low && High >= other.High;

    public Band Union(Band other) => new(Math.Min(Low, other.Low), Math.Max(High, other.High));

    public Band Widened(int reach) => new(Low - reach, High + reach);
}

/// <summary>What an alignment's columns hold.</summary>
/// <param name="Matches">Pairs of identical residues.</param>
/// <param name="Pairs">Columns without a gap.</param>
/// <param name="GapColumns">Columns with one.</param>
/// <param name="Gaps">Runs of those.</param>
/// <param name="Unknown">The pairs that hold an X, an N or another ambiguous base.</param>
internal readonly record struct Columns(int Matches, int Pairs, int GapColumns, int Gaps, int Unknown = 0)
{
    public static Columns operator +(Columns a, Columns b) => new(a.Matches + b.Matches, a.Pairs + b.Pairs, a.GapColumns + b.GapColumns, a.Gaps + b.Gaps, a.Unknown + b.Unknown);

    public static Columns OfMatches(int length) => new(length, length, 0, 0);

    /// <summary>Two stretches taken as all mismatches, and the one gap that they need.</summary>
    public static Columns OfMismatches(int query, int target) => new Columns(0, Math.Min(query, target), 0, 0) + OfGap(Math.Abs(query - target));

    public static Columns OfGap(int length) => new(0, 0, length, Math.Sign(length));
}

/// <summary>An alignment: its score and columns, the residues that it spans, and the diagonals that it runs through.</summary>
internal readonly record struct PairAlignment(int Score, Columns Columns, int QueryStart, int QueryEnd, int TargetStart, int TargetEnd, Band Path)
{
    public int QuerySpan => QueryEnd - QueryStart;

    public int TargetSpan => TargetEnd - TargetStart;
}
