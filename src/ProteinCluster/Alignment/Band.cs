namespace Bwtbin.ProteinCluster.Alignment;

/// <summary>The diagonals that an alignment may use: position in the target minus position in the query.</summary>
internal readonly record struct Band(int Low, int High)
{
    public int Width => High - Low + 1;

    public static Band Whole(int query, int target) => new(-query, target);

    public static Band Around(int diagonal, int reach) => new(diagonal - reach, diagonal + reach);

    public bool Contains(Band other) => Low <= other.Low && High >= other.High;

    public Band Union(Band other) => new(Math.Min(Low, other.Low), Math.Max(High, other.High));

    /// <summary>The diagonals of both. If there are none, its low one is above its high one.</summary>
    public Band Intersection(Band other) => new(Math.Max(Low, other.Low), Math.Min(High, other.High));

    public Band Widened(int reach) => new(Low - reach, High + reach);
}
