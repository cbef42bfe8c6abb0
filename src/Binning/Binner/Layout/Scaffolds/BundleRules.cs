using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Layout;

/// <summary>What a bundle says of its two contigs: whether they are one, and if not, how they are linked.</summary>
internal sealed class BundleRules(ReadLayout layout)
{
    /// <summary>No <see cref="Reach"/> is longer.</summary>
    public const int MaxReach = ReadKind.LongRead;

    /// <summary>The median length of an insert, or 0 while pairs are not in use.</summary>
    public int InsertLength { get; set; }

    /// <summary>How far two contigs may run on past the evidence that joins them: about a short read.</summary>
    public int Reach(Bundle bundle) =>
        Math.Min(MaxReach, Math.Max(layout[bundle.First].LongestRead, layout[bundle.Second].LongestRead));

    /// <summary>Whether the evidence runs to the end of a contig on both sides, or nearly so.</summary>
    public bool Fits(Bundle bundle) =>
        bundle.Overhang(layout)
        <= Math.Min(Reach(bundle), bundle.Aligned + (bundle.Pairs * Tuning.Layout.InsertScatter * InsertLength));

    /// <summary>Whether the evidence is enough to join the contigs, and shows them to be alike.</summary>
    /// <param name="bundle">The evidence.</param>
    /// <param name="joinsStrains">Whether they may differ as strains and poor reads do.</param>
    public bool IsConvincing(Bundle bundle, bool joinsStrains)
    {
        var isSmall = MinReads(bundle) <= Tuning.Layout.FewReads;
        var (maxDivergence, minFraction) =
            !joinsStrains ? (Tuning.Layout.SameStrainDivergence, Tuning.Layout.MinAlignedFraction)
            : isSmall ? (Tuning.Layout.PoorReadDivergence, Tuning.Layout.MinAlignedFraction)
            : (Tuning.Layout.StrainDivergence, Tuning.Layout.MinAlignedFractionOfStrains);
        var bridged = bundle.Pairs > 0 ? 2 * InsertLength : 0;
        return bundle.Divergence <= maxDivergence
            && bundle.Aligned >= minFraction * (bundle.OnFirst.Length - bridged)
            && (bundle.Pairs > 0 || bundle.Aligned >= Math.Min(Tuning.Layout.MinPartialMatch, Reach(bundle) / 2));
    }

    /// <summary>The bases that speak for a join, less those that speak against it.</summary>
    public double Support(Bundle bundle) =>
        (bundle.Aligned * (1 - (bundle.Divergence / (2 * Tuning.Layout.PoorReadDivergence))))
        + ((double)bundle.Pairs * InsertLength)
        - (Math.Max(0, bundle.Overhang(layout) + (bundle.Aligned == 0 ? InsertLength / 2 : 0)) / 2);

    /// <summary>What is left between two scaffolds that could not be joined, or null if that says nothing.</summary>
    public LinkKind? KindOf(Bundle bundle)
    {
        var reach = Reach(bundle);
        var areSolid = MinReads(bundle) > Tuning.Layout.FewReads;
        var toEnd = Math.Min(DistanceToEnd(bundle), DistanceToEnd(bundle.Swapped));
        var matched = bundle.Aligned;

        // Matches run on a little past a fork, which makes a short bundle look divergent.
        var isShort = matched <= 3 * reach;
        var pairsAgree = bundle.Pairs >= 2 && (isShort || bundle.Divergence <= Tuning.Layout.BranchDivergence);
        var matchesAgree = matched >= reach / 2.0 && bundle.Divergence <= Tuning.Layout.CopyDivergence;
        var coversRead = matched >= Tuning.Layout.MinAlignedFractionOfStrains * reach;
        return toEnd <= reach && (pairsAgree || matchesAgree) ? LinkKind.Branch
            : toEnd <= -Tuning.Layout.MinProtrusion && bundle.Pairs > 0 && isShort ? LinkKind.Mates
            : coversRead && bundle.Divergence <= Tuning.Layout.CopyDivergence ? LinkKind.Repeat
            : coversRead && areSolid && bundle.Divergence >= Tuning.Layout.SpeciesDivergence ? LinkKind.Homology
            : null;
    }

    /// <summary>
    /// Whether two scaffolds share sequence and then part, so that the layout may have confused them.
    /// </summary>
    public bool IsFork(Bundle bundle) =>
        KindOf(bundle) is LinkKind.Branch or LinkKind.Repeat
        && MinReads(bundle) > Tuning.Layout.FewReads
        && bundle.Overhang(layout) > 2 * Reach(bundle);

    private int MinReads(Bundle bundle) => Math.Min(layout[bundle.First].Reads, layout[bundle.Second].Reads);

    private int DistanceToEnd(Bundle bundle)
    {
        var extent = layout[bundle.First].Extent;
        return Math.Min(bundle.OnFirst.Start - extent.Start, extent.End - bundle.OnFirst.End);
    }
}
