using Bwtbin.Binning.Consensus;

namespace Bwtbin.Binning.Contigs;

/// <summary>One end of a contig, which is given by its number in a list.</summary>
internal readonly record struct ContigEnd(int Contig, bool IsRight)
{
    /// <summary>Its number among all ends.</summary>
    public int Number => (2 * Contig) + (IsRight ? 1 : 0);

    public ContigEnd Other => new(Contig, !IsRight);
}

/// <summary>The bases of one contig that an overlap aligns.</summary>
internal readonly record struct AlignedPart(DraftContig Contig, int Number, Interval Bases)
{
    // The tip of a contig, where only one read lies, may be junk for this many times a read's usual overhang.
    private const int OverhangsPerTip = 3;

    /// <summary>The contig's bases beyond the alignment on one side.</summary>
    public int Beyond(bool isRight) => isRight ? Contig.Length - Bases.End : Bases.Start;

    /// <summary>Whether the alignment runs to an end of the contig, or as near as errors there allow.</summary>
    public bool Reaches(bool isRight)
    {
        var overhang = ReadKind.Of(Contig.LongestRead).Overhang;
        var junk = Math.Clamp(Contig.TipAt(isRight), overhang, OverhangsPerTip * overhang);
        return Beyond(isRight) <= Math.Min(junk, Bases.Length / 2);
    }
}

/// <summary>A local alignment of two contigs, or of one with itself. Right and left are those of the first.</summary>
internal readonly record struct Overlap(AlignedPart First, AlignedPart Second, bool IsOpposite, int Differences)
{
    // A branch with less than this fraction of a contig's depth is of errors, or of a far rarer genome.
    private const double MinFractionOfDepth = 0.25;

    public int Length => Math.Min(First.Bases.Length, Second.Bases.Length);

    public double Divergence => (double)Differences / Length;

    public Overlap Swapped => new(Second, First, IsOpposite, Differences);

    public ReadKind Kind => ReadKind.Of(Math.Max(First.Contig.LongestRead, Second.Contig.LongestRead));

    public int Score => Length - (Kind.Costs.Penalty * Differences);

    /// <summary>Whether the first is far shallower than the second.</summary>
    public bool IsFromMinorBranch => First.Contig.Depth < MinFractionOfDepth * Second.Contig.Depth;

    /// <summary>Whether all of the first lies in the second.</summary>
    public bool IsContained => First.Reaches(isRight: false) && First.Reaches(isRight: true);

    /// <summary>
    /// Whether the two differ no more than strains do, or than errors make a contig of few reads differ.
    /// </summary>
    public bool IsOfOneSpecies =>
        Divergence
        <= (
            First.Contig.IsSolid && Second.Contig.IsSolid && !IsFromMinorBranch
                ? Kind.OfStrains
                : Kind.OfPoorReads
        );

    /// <summary>Whether both contigs go on past the alignment on one side, and differ there.</summary>
    public bool Forks(bool isRight) => !First.Reaches(isRight) && !Second.Reaches(isRight != IsOpposite);

    /// <summary>Whether the second starts within the first, and goes on from one of its ends.</summary>
    public bool Continues(bool isRight) =>
        First.Reaches(isRight)
        && Second.Reaches(isRight == IsOpposite)
        && Second.Beyond(isRight != IsOpposite) > First.Beyond(isRight)
        && First.Beyond(!isRight) > Second.Beyond(isRight == IsOpposite);

    /// <summary>Where a read of the first lies along the second. Indels are taken to be spread evenly.</summary>
    public PlacedRead Moved(PlacedRead read)
    {
        var passed = Math.Clamp(read.Span.Middle - First.Bases.Start, 0, First.Bases.Length);
        var gained = (int)((long)passed * (Second.Bases.Length - First.Bases.Length) / First.Bases.Length);
        return read.In(
            IsOpposite
                ? new Pose(Second.Bases.End + First.Bases.Start - gained, isReverse: true)
                : new Pose(Second.Bases.Start - First.Bases.Start + gained, isReverse: false)
        );
    }
}
