namespace Bwtbin.ProteinCluster.Alignment;

/// <summary>What an alignment's columns hold.</summary>
/// <param name="Matches">Pairs of identical residues.</param>
/// <param name="Pairs">Columns without a gap.</param>
/// <param name="GapColumns">Columns with one.</param>
/// <param name="Gaps">Runs of those.</param>
internal readonly record struct Columns(int Matches, int Pairs, int GapColumns, int Gaps)
{
    public int All => Pairs + GapColumns;

    public static Columns operator +(Columns a, Columns b) =>
        new(a.Matches + b.Matches, a.Pairs + b.Pairs, a.GapColumns + b.GapColumns, a.Gaps + b.Gaps);

    public static Columns OfMatches(int length) => new(length, length, 0, 0);

    /// <summary>Two spans taken as all mismatches, and the one gap that they need.</summary>
    public static Columns OfMismatches(int query, int target) =>
        new Columns(0, Math.Min(query, target), 0, 0) + OfGap(Math.Abs(query - target));

    public static Columns OfGap(int length) => new(0, 0, length, Math.Sign(length));
}
