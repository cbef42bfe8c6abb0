namespace Bwtbin.ProteinCluster.Alignment;

/// <summary>A block of identical residues in two sequences.</summary>
internal readonly record struct Anchor(int Query, int Target, int Length)
{
    public int QueryEnd => Query + Length;

    public int TargetEnd => Target + Length;

    public int Diagonal => Target - Query;

    /// <summary>What is left of it after another ends. The length may fall to 0 or below.</summary>
    public Anchor After(Anchor earlier)
    {
        var cut = Math.Max(0, Math.Max(earlier.QueryEnd - Query, earlier.TargetEnd - Target));
        return new Anchor(Query + cut, Target + cut, Length - cut);
    }
}
