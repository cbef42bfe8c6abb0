namespace Bwtbin.Binning.Bins;

/// <summary>A cluster in two parts.</summary>
/// <param name="One">One part.</param>
/// <param name="Other">The rest.</param>
/// <param name="Gap">
/// The distance between them in deviations, once each seed is averaged with its neighbours. Halving one normal cloud
/// gives 2.7, and halving one genome up to about 3.9.
/// </param>
internal sealed record Cut(Cluster One, Cluster Other, double Gap)
{
    private const double GenomeGap = 4;
    private const double GenomeSeparation = 2.6;

    // Relatives show by their homologs, and need less of a gap: none, if there are twice as many as chance gives.
    private const double RelativeGap = 3.2;
    private const double ClearHomology = 2;

    // A part far smaller than the rest may be its islands. It is then only modelled apart, and stays in the bin.
    private const double IslandSeparation = 3;
    private const double MinIslands = 50_000;
    private const double MinBalance = 1.0 / 6;

    // Short of the gap of two genomes, but beyond that of nearly every single one.
    private const double DoubtfulGap = 3.7;
    private const double DoubtfulSeparation = 3.3;

    /// <summary>Whether either part is large enough to be a genome beside the other.</summary>
    public bool IsBalanced => Smaller >= Math.Max(GenomeCheck.SmallGenome, MinBalance * (One.Length + Other.Length));

    public bool PartsGenomes =>
        IsBalanced
        && (Exceeds(GenomeGap, GenomeSeparation) || One.IsRelativeOf(Other, Gap >= RelativeGap ? 1 : ClearHomology));

    public bool MayPartGenomes => PartsGenomes || (IsBalanced && Exceeds(DoubtfulGap, DoubtfulSeparation));

    /// <summary>Whether the parts are better modelled apart, as two genomes or as a genome and its islands.</summary>
    public bool IsReal => PartsGenomes || (Smaller >= MinIslands && Exceeds(GenomeGap, IslandSeparation));

    private double Smaller => Math.Min(One.Length, Other.Length);

    private bool Exceeds(double gap, double separation) => Gap >= gap && One.SeparationFrom(Other) >= separation;
}
