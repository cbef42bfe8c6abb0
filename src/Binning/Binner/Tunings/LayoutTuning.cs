namespace Bwtbin.Binning.Tunings;

/// <summary>The numbers by which reads are laid out in the first graph.</summary>
internal sealed record LayoutTuning
{
    // JOINING SHORT READS

    // Reads that differ by more wait until each genome has had the chance to make its own contigs.
    public double MaxOverlapDivergence { get; init; } = 0.02;

    public int MaxJoiningRounds { get; init; } = 12;

    // Inserts are measured on this many pairs, in contigs large enough to hold a long one.
    public int SampledPairs { get; init; } = 50_000;
    public int MinSampledPairs { get; init; } = 20;
    public int MinReadsForInsert { get; init; } = 12;

    // The range reaches this many times as far from the median as the outer deciles do. They are little moved by the
    // few pairs that repeats misplace.
    public double DecilesPerRange { get; init; } = 2.5;

    // A read may start a few bases off its place.
    public int LeewayOfInsert { get; init; } = 10;

    // JOINING CONTIGS

    // Strains of one species differ by up to this.
    public double StrainDivergence { get; init; } = 0.05;

    // Until strains are joined, contigs may differ by only this.
    public double SameStrainDivergence { get; init; } = 0.015;

    // A few reads may differ by more, as poor reads do.
    public double PoorReadDivergence { get; init; } = 0.1;
    public int FewReads { get; init; } = 3;

    // Copies more alike than this can be confused with each other. Genes of two species differ by more than the last.
    public double CopyDivergence { get; init; } = 0.02;
    public double BranchDivergence { get; init; } = 0.035;
    public double SpeciesDivergence { get; init; } = 0.04;

    // Two reads are neighbours in the BWT only here and there, so not all of their overlap is aligned. Strains align
    // nearly throughout, and the genes that two species share leave gaps between them.
    public double MinAlignedFraction { get; init; } = 0.3;
    public double MinAlignedFractionOfStrains { get; init; } = 0.7;

    // Short of this, a match that ends inside both reads may be chance.
    public int MinPartialMatch { get; init; } = 30;

    // Each pair excuses this fraction of an insert of overhang, since inserts vary in length.
    public double InsertScatter { get; init; } = 1.0 / 6;

    // A pair whose insert reaches this far past the end of a scaffold should have a mate outside it.
    public int MinProtrusion { get; init; } = 30;

    // A shared stretch within two drafts is a repeat that their reads have resolved, unless it differs so much.
    public double MinDivergenceOfHomologs { get; init; } = 0.04;

    // SEGMENTS

    // Longer segments would hardly have a clearer composition, and a wrong join within one would cost more.
    public int MaxSegmentLength { get; init; } = 15_000;

    // Reads that overlap by less than about this fraction of their length are not joined.
    public double MissedOverlap { get; init; } = 0.15;
    public int MinSolidFragments { get; init; } = 5;

    // THE OVERLAPS OF LONG READS

    // Without evidence, reads are taken to be as noisy as any.
    public double AgreementOfNoisiest { get; init; } = 0.01;

    // The reads that pass the probe are the better ones, so this aims higher than is needed.
    public int BasesPerSharedKmer { get; init; } = 60;
    public int MinSpacing { get; init; } = 3;
    public int MaxSpacing { get; init; } = 60;

    // So many of the longest overlaps at each end of a part are kept. Most turn out to be with contained reads.
    public int OverlapsPerEnd { get; init; } = 24;

    // Two reads that share fewer k-mers than this, beside what their errors allow, differ as two species do.
    public double MinRelativeShare { get; init; } = 0.4;

    // A shorter overlap is more often a repeat than a true neighbour.
    public int MinLongOverlap { get; init; } = 300;

    // THEIR FORKS

    // A branch of so few reads is given up. A longer one is cut off, and makes a contig of its own.
    public int MaxSpurReads { get; init; } = 3;

    public int MaxForkRounds { get; init; } = 12;

    // Strains differ by islands of up to about this length.
    public int MaxBubble { get; init; } = 100_000;
    public int MaxTip { get; init; } = 30_000;

    // No walk takes more reads, so that a round's time is linear.
    public int MaxStepsFromFork { get; init; } = 200;

    // A rival whose overlap is shorter than this share of the best one's shares only a repeat with the read.
    public double MinShareOfOverlap { get; init; } = 0.7;

    // THEIR UNITIGS

    // No read goes round a longer molecule more than once.
    public int MaxLengthOfTurns { get; init; } = 1_000_000;
    public int MaxReadsInRing { get; init; } = 30;

    // A read that goes round more often still is placed by a part of it.
    public int MaxFurtherTurns { get; init; } = 2;

    // A read that aligns over less is of another genome, and shares a repeat or a few genes with this one.
    public double MinAlignedOfLongRead { get; init; } = 0.5;

    // SHORT READS ON THOSE

    // A read that differs more, beside its own errors and those of the draft, may be of another species.
    public double MaxDivergenceOfGuest { get; init; } = 0.05;

    // The reads this near an end stay free. They make a contig that overlaps the draft, and may lead on to the next.
    public int FreeEnd { get; init; } = 1500;

    // So many places are tried for one read.
    public int MaxPlacesTried { get; init; } = 12;
}
