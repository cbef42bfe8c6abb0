using Bwtbin.Binning.Consensus;

namespace Bwtbin.Binning.Scaffolds;

/// <summary>What a bundle says of its two contigs: whether they are one, and if not, how they are linked.</summary>
internal sealed class BundleRules(ReadLayout layout)
{
    /// <summary>No <see cref="Reach"/> is longer.</summary>
    public const int MaxReach = ReadKind.LongRead;

    // Strains of one species differ by up to this.
    private const double StrainDivergence = 0.05;

    // Until strains are joined, contigs may differ by only this.
    private const double SameStrainDivergence = 0.015;

    // A few reads may differ by more, as poor reads do.
    private const double PoorReadDivergence = 0.1;
    private const int FewReads = 3;

    // Copies more alike than this can be confused with each other. Genes of two species differ by more than the last.
    private const double CopyDivergence = 0.02;
    private const double BranchDivergence = 0.035;
    private const double SpeciesDivergence = 0.04;

    // Two reads are neighbours in the BWT only here and there, so not all of their overlap is aligned. Strains align
    // nearly throughout, and the genes that two species share leave gaps between them.
    private const double MinAlignedFraction = 0.3;
    private const double MinAlignedFractionOfStrains = 0.7;

    // Short of this, a match that ends inside both reads may be chance.
    private const int MinPartialMatch = 30;

    // Each pair excuses this fraction of an insert of overhang, since inserts vary in length.
    private const double InsertScatter = 1.0 / 6;

    // A pair whose insert reaches this far past the end of a scaffold should have a mate outside it.
    private const int MinProtrusion = 30;

    /// <summary>The median length of an insert, or 0 while pairs are not in use.</summary>
    public int InsertLength { get; set; }

    /// <summary>How far two contigs may run on past the evidence that joins them: about a short read.</summary>
    public int Reach(Bundle bundle) =>
        Math.Min(MaxReach, Math.Max(layout[bundle.First].LongestRead, layout[bundle.Second].LongestRead));

    /// <summary>Whether the evidence runs to the end of a contig on both sides, or nearly so.</summary>
    public bool Fits(Bundle bundle) =>
        bundle.Overhang(layout)
        <= Math.Min(Reach(bundle), bundle.Aligned + (bundle.Pairs * InsertScatter * InsertLength));

    /// <summary>Whether the evidence is enough to join the contigs, and shows them to be alike.</summary>
    /// <param name="bundle">The evidence.</param>
    /// <param name="joinsStrains">Whether they may differ as strains and poor reads do.</param>
    public bool IsConvincing(Bundle bundle, bool joinsStrains)
    {
        var isSmall = MinReads(bundle) <= FewReads;
        var (maxDivergence, minFraction) =
            !joinsStrains ? (SameStrainDivergence, MinAlignedFraction)
            : isSmall ? (PoorReadDivergence, MinAlignedFraction)
            : (StrainDivergence, MinAlignedFractionOfStrains);
        var bridged = bundle.Pairs > 0 ? 2 * InsertLength : 0;
        return bundle.Divergence <= maxDivergence
            && bundle.Aligned >= minFraction * (bundle.OnFirst.Length - bridged)
            && (bundle.Pairs > 0 || bundle.Aligned >= Math.Min(MinPartialMatch, Reach(bundle) / 2));
    }

    /// <summary>The bases that speak for a join, less those that speak against it.</summary>
    public double Support(Bundle bundle) =>
        (bundle.Aligned * (1 - (bundle.Divergence / (2 * PoorReadDivergence))))
        + ((double)bundle.Pairs * InsertLength)
        - (Math.Max(0, bundle.Overhang(layout) + (bundle.Aligned == 0 ? InsertLength / 2 : 0)) / 2);

    /// <summary>What is left between two scaffolds that could not be joined, or null if that says nothing.</summary>
    public LinkKind? KindOf(Bundle bundle)
    {
        var reach = Reach(bundle);
        var areSolid = MinReads(bundle) > FewReads;
        var toEnd = Math.Min(DistanceToEnd(bundle), DistanceToEnd(bundle.Swapped));
        var matched = bundle.Aligned;

        // Matches run on a little past a fork, which makes a short bundle look divergent.
        var isShort = matched <= 3 * reach;
        var pairsAgree = bundle.Pairs >= 2 && (isShort || bundle.Divergence <= BranchDivergence);
        var matchesAgree = matched >= reach / 2.0 && bundle.Divergence <= CopyDivergence;
        var coversRead = matched >= MinAlignedFractionOfStrains * reach;
        return toEnd <= reach && (pairsAgree || matchesAgree) ? LinkKind.Branch
            : toEnd <= -MinProtrusion && bundle.Pairs > 0 && isShort ? LinkKind.Mates
            : coversRead && bundle.Divergence <= CopyDivergence ? LinkKind.Repeat
            : coversRead && areSolid && bundle.Divergence >= SpeciesDivergence ? LinkKind.Homology
            : null;
    }

    /// <summary>
    /// Whether two scaffolds share sequence and then part, so that the layout may have confused them.
    /// </summary>
    public bool IsFork(Bundle bundle) =>
        KindOf(bundle) is LinkKind.Branch or LinkKind.Repeat
        && MinReads(bundle) > FewReads
        && bundle.Overhang(layout) > 2 * Reach(bundle);

    private int MinReads(Bundle bundle) => Math.Min(layout[bundle.First].Reads, layout[bundle.Second].Reads);

    private int DistanceToEnd(Bundle bundle)
    {
        var extent = layout[bundle.First].Extent;
        return Math.Min(bundle.OnFirst.Start - extent.Start, extent.End - bundle.OnFirst.End);
    }
}
