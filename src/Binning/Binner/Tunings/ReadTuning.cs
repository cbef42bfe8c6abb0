namespace Bwtbin.Binning.Tunings;

/// <summary>The numbers by which adapters, poor ends and chimeras are cut from the reads.</summary>
internal sealed record ReadTuning
{
    // THE ADAPTERS OF SHORT READS

    // A genomic k-mer this frequent lies on one strand only about once in a million times.
    public int MinReadsOfAdapter { get; init; } = 20;
    public double OneStrandFraction { get; init; } = 0.95;

    // At the start of an adapter no base leads in much more often than a genome's bias allows,
    // and no longer lead-in is common.
    public double CommonestBaseFraction { get; init; } = 0.7;
    public int LeadIn { get; init; } = 8;
    public double CommonestLeadInFraction { get; init; } = 0.2;

    // An adapter's variants, such as barcodes, are followed while they have this fraction of its reads.
    public double VariantFraction { get; init; } = 0.05;
    public int MinVariantReads { get; init; } = 3;
    public int LongestAdapter { get; init; } = 300;

    // Past an adapter the reads fan out,
    // until hardly two share a k-mer. A genome's k-mers stay more frequent than this.
    public int GenomeSteps { get; init; } = 200;
    public int MinGenomeCount { get; init; } = 5;
    public double MinGenomeCountFraction { get; init; } = 0.02;

    // In the first so many bases of an adapter, reads start less than this often beside how they do in a genome.
    public int StepsOfStarts { get; init; } = 32;
    public double MaxShareOfStarts { get; init; } = 0.3;

    // A far rarer adapter that shares this many bases with another is that one with a sequencing error.
    public int SharedWithMisreading { get; init; } = 12;
    public int MaxAdapterCandidates { get; init; } = 4096;

    // THE ENDS OF SHORT READS

    // In a read with more than this left, an adapter marks a join of two molecules, and what
    // follows it is genome again.
    public int LongestTail { get; init; } = 300;

    // The end of a read is cut where, by its qualities, more of it than this is wrong (the method of Mott).
    public double MaxErrorsOfEnd { get; init; } = 0.03;

    // A few poor bases do an overlap no harm, and the consensus gives them little weight.
    public double MinErrorsToCut { get; init; } = 0.3;

    // A very short read needs all its bases to overlap another, and old instruments called many good ones poor.
    public int MinUncutBases { get; init; } = 64;

    // A two-colour instrument reads G once the signal is lost, with an error here and there. A genome's base is G by
    // chance so often that a tail must score this much, at 1 for each G.
    public int MinPolyGScore { get; init; } = 10;
    public int CostOfOtherBase { get; init; } = 4;

    // Mates that seem to start closer together are misplaced.
    public int MinInsert { get; init; } = 12;

    // SPLIT SHORT READS

    // The two molecules often share a few bases at the junction, and a match may run on by chance.
    public int MaxSharedAtJunction { get; init; } = 16;

    // Of matches that reach about as far, one that stops inside both reads counts.
    public int BonusOfStop { get; init; } = 4;

    // LONG READS

    // A sample is of long reads if less of its unpaired bases lie in short ones.
    public double MaxShareOfShort { get; init; } = 0.2;

    // THE ADAPTERS OF LONG READS

    public int MaxReadsSeen { get; init; } = 2500;

    // An adapter's k-mer is in so many reads, and so many times as common in their ends as in the bases that follow.
    public int MinReadsOfEndAdapter { get; init; } = 8;
    public int MinEnrichment { get; init; } = 8;

    // Two reads go on alike if they share so many k-mers. An amplicon's reads do half the time, by their strands.
    public int MinSharedKmers { get; init; } = 2;
    public int ComparedLength { get; init; } = 500;
    public int MaxComparisons { get; init; } = 16;
    public double MaxAlike { get; init; } = 0.3;

    // A path of k-mers is followed while they have this share of its commonest one's reads.
    public double MinShareOfPath { get; init; } = 0.1;
    public int MinAdapterLength { get; init; } = 18;

    // A rarer path is cut from the reads too, but is not named: it is a barcode, or an adapter with a common error.
    public double MinShareOfVariant { get; init; } = 0.5;

    // Within a read, a k-mer or two of an adapter turn up by chance. A true one has k-mers over so many bases, with no
    // more than the last between any two.
    public int MinCoveredOfAdapter { get; init; } = 22;
    public int MaxGapInAdapter { get; init; } = 60;

    // THE CHIMERAS OF LONG READS

    // An amplified molecule turns round within so many bases, and a hairpin at once.
    public int MaxLoopOfFold { get; init; } = 600;

    // A chain may run on this far past a junction, by chance or through a short repeat.
    public int MarginOfJunction { get; init; } = 60;

    // One read that goes on differently may be the chimera itself.
    public int MinWitnesses { get; init; } = 2;

    // At a high depth a few reads run across any junction: one in this many of those beside it.
    public int DepthPerStray { get; init; } = 10;

    // A covered stretch inside a read that is less than this share of it is taken for a repeat in a rare genome.
    public double MinShareOfRead { get; init; } = 1.0 / 3;
}
