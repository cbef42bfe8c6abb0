namespace Bwtbin.Binning.Tunings;

/// <summary>The numbers by which strains are found, and reads and contigs are given to them.</summary>
internal sealed record StrainTuning
{
    // WHAT COUNTS AS A STRAIN

    // Two strains need this depth together, and one needs this much for a genome of its own.
    public double MinDepthOfSpecies { get; init; } = 10;
    public double MinDepthOfStrain { get; init; } = 4;

    // Strains get genomes if their bases are known at this fraction of the sites. A base is known from this chance.
    public double MinResolved { get; init; } = 0.7;
    public double MinChanceOfKnown { get; init; } = 0.9;

    // SITES

    // An allele needs so many molecules, and this share of all that cover it.
    public int MinMolecules { get; init; } = 3;
    public double MinFrequency { get; init; } = 0.04;

    // Errors must give so many at no more than this share of the places, which is far too few for a strain.
    public double MaxChanceOfErrors { get; init; } = 3e-6;

    // A read shows an indel or a junction only if it goes on for so many bases. Nearer its end, it aligns either way.
    public int MinFlank { get; init; } = 10;

    // The chance that a molecule has another allele than its strain.
    public double Miscall { get; init; } = 0.01;

    // THE MIXTURE OF STRAINS

    // It is fitted to so many bases of the core genome, which lies within this factor of the bin's usual depth.
    public int BasesExamined { get; init; } = 500_000;
    public double FactorOfCore { get; init; } = 1.4;
    public int SitesFitted { get; init; } = 2000;

    // Replication and uneven libraries let an allele's share drift, so that no depth tells more than this one would.
    public double MaxMoleculesOfSite { get; init; } = 100;

    // A strain has so many alleles that no other has, and this share of all. With windows that hold some of them on
    // average, this fraction of the windows has one. Paralogs and the conserved genes of a relative fill far fewer.
    public int MinPrivateSites { get; init; } = 30;
    public double MinShareOfPrivate { get; init; } = 0.02;
    public double MinChanceOfPrivate { get; init; } = 0.8;
    public int SitesPerWindow { get; init; } = 4;
    public int MinWindow { get; init; } = 500;
    public double MinBreadth { get; init; } = 0.5;

    // Or else the samples' shares of the core genome lie so far, in nats, from those without that strain, and so many
    // times as far as from those with it.
    public double MinDivergenceOfSamples { get; init; } = 0.01;
    public double ExcessOfDivergence { get; init; } = 5;

    // THE STRAINS OF A READ

    // Which strains have a stretch is judged in windows of this length. This is the chance that it changes.
    public int Window { get; init; } = 150;
    public double Switch { get; init; } = 0.005;

    // One over the relative variance of a window's depth, and the share of its reads that may be strays.
    public double ShapeOfDepth { get; init; } = 4;
    public double Strays { get; init; } = 0.02;
    public int Rounds { get; init; } = 3;

    // The share of the windows that may have no site, however distant the strains.
    public double ShareConserved { get; init; } = 0.25;

    // The log odds against a window holding two copies of a repeat that differ.
    public double OddsAgainstParalogs { get; init; } = 2;

    // A read is dealt to a strain so many times as often as it is of that strain, but never below this chance.
    public double Sharing { get; init; } = 2;
    public double MinChanceOfDeal { get; init; } = 0.05;

    // A contig below this fraction of its strain's depth is of reads that were dealt wrongly, or of a stranger.
    public double MinFractionOfDepth { get; init; } = 0.25;

    // A STRAIN'S OWN GENES

    // However long a contig is, its samples count as so many molecules at most, and its composition as so many bases.
    public double MaxMoleculesOfContig { get; init; } = 400;
    public double BasesOfComposition { get; init; } = 80;

    // Log odds: for a bin that an end's pairs lead into, for the bin that a contig has, and against each doubling of
    // its copies.
    public double OddsOfLink { get; init; } = 4;
    public double OddsOfStaying { get; init; } = 2;
    public double OddsAgainstCopies { get; init; } = 2;

    // Species exchange such genes, so a contig that has moved is never surer than this.
    public float MaxConfidenceIfMoved { get; init; } = 0.9f;

    // The same for a contig of reads that lay in none before.
    public float ConfidenceOfScraps { get; init; } = 0.5f;

    // A bin that keeps less than one part in so many of its contigs is given up.
    public int PartsOfLeftover { get; init; } = 4;

    // LONG READS

    // A contig or a read without a bin goes to one that has this fraction of its 21-mers, as one at 93% identity does.
    public double MinSharedOfCopy { get; init; } = 0.2;

    // The rarer allele of a site has this share of the reads, and at most so many times as many on one strand.
    public int MaxExcessOnOneStrand { get; init; } = 6;
    public double MinFrequencyInLongReads { get; init; } = 0.08;

    // Two sites are linked if the squared correlation of their alleles reaches this, in so many reads.
    public double MinLinkage { get; init; } = 0.6;
    public int MinReadsOfLinkage { get; init; } = 8;

    // This share of the reads' windows of so many bases has a linked site. Paralogs give far less.
    public double MinShareLinked { get; init; } = 0.25;
    public int WindowOfLinked { get; init; } = 2000;

    // At a site, two reads of one strain differ this many times as often as a base is wrong. Two reads are of two
    // strains if they differ by so many standard deviations more.
    public double MiscallsPerError { get; init; } = 0.35;
    public double DeviationsOfConflict { get; init; } = 2.5;

    // A read would rather lie where so many bases fewer match than where one more allele differs.
    public int BasesPerConflict { get; init; } = 500;

    // There are as many strains as unitigs lie side by side at this share of the sites.
    public double MinShareOfStack { get; init; } = 0.3;

    // Two unitigs still lie side by side across an island of this length, which only one of them has.
    public int MaxIsland { get; init; } = 100_000;

    // The log odds from which a unitig's strain is known, those of one site, and the most that the alleles of two ends
    // give. One conflict between those undoes so many sites.
    public double MinOddsOfPhase { get; init; } = 2.5;
    public double OddsOfSite { get; init; } = 2;
    public double MaxOddsOfAgreement { get; init; } = 50;
    public int SitesPerConflict { get; init; } = 15;

    // A phase block with less than this share of the largest's bases goes to no strain.
    public double MinShareOfBlock { get; init; } = 0.03;

    // The reads of an end are those within so many bases of it.
    public int EndOfUnitig { get; init; } = 3000;

    // One over the relative variance of a unitig's depth.
    public double ShapeOfUnitig { get; init; } = 12;
}
