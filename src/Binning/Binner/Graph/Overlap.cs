using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Graph;

/// <summary>One end of a contig, which is given by its number in a list.</summary>
internal readonly record struct ContigEnd(int Contig, bool IsRight)
{
    /// <summary>Its number among all ends.</summary>
    public int Number => (2 * Contig) + (IsRight ? 1 : 0);

    public ContigEnd Other => new(Contig, !IsRight);

    public static ContigEnd Of(int number) => new(number / 2, number % 2 == 1);

    /// <summary>Those of so many contigs, in the order of their numbers.</summary>
    public static IEnumerable<ContigEnd> AllOf(int contigs) => Enumerable.Range(0, 2 * contigs).Select(Of);
}

/// <summary>The bases of one contig that an overlap aligns.</summary>
internal readonly record struct AlignedPart(DraftContig Contig, int Number, Interval Bases)
{
    /// <summary>The contig's bases beyond the alignment on one side.</summary>
    public int Beyond(bool isRight) => isRight ? Contig.Length - Bases.End : Bases.Start;

    /// <summary>Where the alignment stops on one side.</summary>
    public int Edge(bool isRight) => isRight ? Bases.End : Bases.Start;

    /// <summary>Up to so many of those, on the strand that leads away from it.</summary>
    public byte[] Sequel(bool isRight, int most) =>
        isRight
            ? Contig.Letters[Bases.End..Math.Min(Contig.Length, Bases.End + most)]
            : Dna.ReverseComplement(Contig.Letters.AsSpan(Math.Max(0, Bases.Start - most)..Bases.Start));

    /// <summary>Whether the alignment runs to an end of the contig, or as near as errors there allow.</summary>
    public bool Reaches(bool isRight)
    {
        var overhang = Contig.Kind.Overhang;
        var junk = Math.Clamp(Contig.TipAt(isRight), overhang, Tuning.Resolve.OverhangsPerTip * overhang);
        return Beyond(isRight) <= Math.Min(junk, Bases.Length / 2);
    }
}

/// <summary>A local alignment of two contigs, or of one with itself. Right and left are those of the first.</summary>
internal readonly record struct Overlap(AlignedPart First, AlignedPart Second, bool IsOpposite, int Differences)
{
    /// <summary>Left and right.</summary>
    public static readonly bool[] Sides = [false, true];

    public int Length => Math.Min(First.Bases.Length, Second.Bases.Length);

    public double Divergence => (double)Differences / Length;

    public Overlap Swapped => new(Second, First, IsOpposite, Differences);

    public ReadKind Kind => ReadKind.Of(Math.Max(First.Contig.LongestRead, Second.Contig.LongestRead));

    public int Score => Length - (Kind.Costs.Penalty * Differences);

    /// <summary>Whether the first is far shallower than the second.</summary>
    public bool IsFromMinorBranch => First.Contig.Depth < Tuning.Resolve.MinFractionOfDepth * Second.Contig.Depth;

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

    /// <summary>Whether they do so on either side.</summary>
    public bool IsFork => Forks(isRight: false) || Forks(isRight: true);

    /// <summary>
    /// Whether the first leaves the second on one side by far fewer molecules than stay in that. It is then a chimera,
    /// or of a far rarer genome, and no second copy of a repeat.
    /// </summary>
    public bool LeavesWeakly(bool isRight, ReadNoise noise)
    {
        if (!Forks(isRight))
        {
            return false;
        }

        var own = First.Contig.MoleculesAcross(First.Edge(isRight), noise.EnoughFor(Second.Contig.Depth));
        var enough = 1 + (int)(own * noise.DepthPerMolecule);
        return noise.IsWeak(own, Second.Contig.Depth)
            && noise.IsWeak(own, 2 * Second.Contig.MoleculesAcross(Second.Edge(isRight != IsOpposite), enough));
    }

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
