namespace Bwtbin.Binning.Tunings;

/// <summary>The numbers of the model of the bins that the sample cannot give. Log odds are natural logs.</summary>
internal sealed record BinTuning
{
    // THE SCORE

    // Genes pass between species, so past these log odds composition counts by its logarithm.
    public double FullComposition { get; init; } = 5;

    // A segment whose best misfit is above this looks foreign, and its composition counts less.
    public double ForeignMisfit { get; init; } = 1;

    // Beyond this length, composition scatters more by a segment's genes than by sampling.
    public double SaturatingLength { get; init; } = 20_000;

    // The weight of a repeat's composition. An rRNA looks alike in every genome.
    public double RepeatWeight { get; init; } = 0.15;

    // The variance of the log of a sample's fraction of the reads, along one genome.
    public double SampleVariance { get; init; } = 0.01;

    // The chance that a segment has other samples than its genome.
    public double UnusualSamples { get; init; } = 0.03;

    // The chance that it lies at another depth, as a strain's own genes do.
    public double UnusualDepth { get; init; } = 0.06;

    // The least deviation of log depth along a genome, as growth gives from origin to terminus.
    public double DepthDrift { get; init; } = 0.15;

    // The log odds of one genome for neighbours in a scaffold.
    public double AdjacentLink { get; init; } = 7;

    // The same if a fork lies between them.
    public double LinkAcrossFork { get; init; } = 5.5;

    // The same for a scaffold that ends in another.
    public double BranchLink { get; init; } = 3.5;

    // The same where one pair alone says so, or a shared repeat.
    public double WeakLink { get; init; } = 1.5;

    // The log odds of two genomes for segments with diverged copies of a gene.
    public double HomologyLink { get; init; } = 1.5;

    // What a whole set of single-copy markers is worth, in log odds for each seed.
    public double MarkerWeight { get; init; } = 4;

    // What each cluster costs the score.
    public double ClusterCost { get; init; } = 15;

    // What a split costs for each seed, times its entropy. No genome is as even as the model.
    public double SplitCost { get; init; } = 0.5;

    // The same when whole genomes are weighed, each of which may be wider than the model.
    public double GenomeSplitCost { get; init; } = 0.15;

    // How many times the usual variance such a genome may have along one axis.
    public double MaxWidth { get; init; } = 6;

    // A cluster of this length is as likely to be accessory genes as to be a genome.
    public double AccessoryLength { get; init; } = 150_000;

    // The weight of composition among the hosts of accessory genes.
    public double Affinity { get; init; } = 0.5;

    // Seeds of any rare genome seem to lie at up to this depth, since they overlap by luck.
    public double MinDepth { get; init; } = 2;

    // A segment that is less sure of its bin would cost more purity than it adds completeness.
    public double MinConfidence { get; init; } = 0.4;

    // Segments without links are left unbinned if, of a sample of so many of their size, at most this share finds a
    // bin.
    public int LoneSegmentsTried { get; init; } = 2000;
    public double MinShareOfLone { get; init; } = 0.02;

    // REPEATS AND SEEDS

    // A shorter segment at a fork is mostly the shared sequence, or a gene between two copies of it.
    public int MinOwnLength { get; init; } = 1500;

    // Beside the gaps of a minor strain, or a flank at the terminus, a single copy may be twice as deep.
    public double MinCopiesOfRepeat { get; init; } = 2.5;

    // A long read or two may be a chimera, or of a genome too rare to bin.
    public double MinSeedFragments { get; init; } = 2.5;

    // COMPOSITION AND DEPTH

    public int MaxDifferences { get; init; } = 20_000;

    // About the length of a gene.
    public int WindowLength { get; init; } = 750;

    // An earlier covariance counts as so many differences for each dimension. With fewer, chance would shape it.
    public double PriorPerDimension { get; init; } = 4;

    // With few neighbours the curve stays flat: this is the weight of one pair that is 10% of GC apart.
    public double Ridge { get; init; } = 0.01;

    // A step in log depth beyond this comes from a repeat or a strain, and gets less weight (Huber 1964).
    public double TypicalStep { get; init; } = 0.2;
    public int Reweightings { get; init; } = 4;

    // Less than this of other members, in k-mers, gives no composition.
    public double MinPrecision { get; init; } = 100;

    // Equal compositions are as good as the same.
    public double MinMisfit { get; init; } = 1e-3;

    // A sample in which a cluster has no reads still counts for about so many fragments (Jeffreys's prior).
    public double PriorFragments { get; init; } = 0.5;

    // Gamma distributions around multiples of the depth. A repeat that several species share reaches dozens of copies.
    public double StrainShape { get; init; } = 2;
    public double StrainDepth { get; init; } = 0.7;
    public double RepeatShape { get; init; } = 0.4;
    public double RepeatDepth { get; init; } = 20;
    public double RepeatsPerStrainGene { get; init; } = 0.5;
    public double UnusualInRepeat { get; init; } = 0.6;

    // Depth varies in patches of about this length, which average out in a longer segment.
    public double PatchLength { get; init; } = 500;

    // A read that overlaps nothing well, but matches a seed over this much of it, is a poor read of that.
    public double MinMatchedFraction { get; init; } = 0.2;

    // LINKS

    // Homologs in segments shorter than this are mostly the diverged copies of one repeat.
    public int MinHomologSegment { get; init; } = 4000;

    // A fork with more links leads anywhere.
    public int MaxLinksOfFork { get; init; } = 4;

    // A few reads that match another segment throughout are a part of it that errors kept out.
    public double WholeBranch { get; init; } = 5;

    // MARKERS

    // The chance that a marker has one more copy in a good bin, by duplication or by a misplaced segment.
    public double ChanceOfCopy { get; init; } = 0.06;

    // A set of markers comes in about so many blocks, over so many bases. Their density varies as a gamma distribution
    // of this shape, and is this fraction as high among accessory genes.
    public double MarkerBlocks { get; init; } = 40;
    public double TypicalGenome { get; init; } = 3_500_000;
    public double DensityShape { get; init; } = 4;
    public double InAccessory { get; init; } = 0.12;

    // Of one set.
    public double MaxInMolecule { get; init; } = 0.15;

    // Any sample may hold a eukaryote or a giant virus.
    public double MinMarkerless { get; init; } = 0.01;

    // THE SEARCH

    public int SearchRounds { get; init; } = 3;

    // A merge is tried with so many of the likest clusters, which so many of its seeds pick out.
    public int NearestTested { get; init; } = 3;
    public int SeedsAsked { get; init; } = 8;

    // A division that is given needs only a few steps, and so does one of seeds that are surely several genomes.
    public int ManySteps { get; init; } = 15;
    public int FewSteps { get; init; } = 3;

    // The fraction of the smaller cluster that moves in the last step.
    public double Converged { get; init; } = 0.01;

    // Markers must outweigh the model's errors, which add up with every seed. Even few seeds count as so many more.
    public int MinSeedsOfMarkers { get; init; } = 200;

    public int CompositionAxes { get; init; } = 2;
    public int PowerIterations { get; init; } = 8;

    // One start sets this fraction apart: the seeds that fit the whole worst.
    public double Outliers { get; init; } = 0.05;

    // ACCESSORY GENES

    // The chance that a piece of a cluster leads into a genome, if it is accessory and if it is a genome itself.
    public double LinkedIfAccessory { get; init; } = 0.45;
    public double LinkedIfGenome { get; init; } = 0.08;

    // An island is seldom longer than this, so a longer scaffold counts as several pieces.
    public double PieceLength { get; init; } = 60_000;

    // Links come in tangles, so beyond these log odds they count only by their logarithm.
    public double FullLinks { get; init; } = 3;

    // Accessory genes lie in many pieces. A cluster of fewer than this is the likelier to be a molecule.
    public double ManyPieces { get; init; } = 4;

    // They seldom make up more than this fraction of their hosts. Beyond it, the odds fall by this power.
    public double UsualFraction { get; init; } = 0.25;
    public double FractionPower { get; init; } = 3;

    // Size alone says no more than this, and says as much against it where no cell's genome could be the host.
    public double MaxSayOfSize { get; init; } = 1;

    // Seeds that are shorter than this in all must lie twice as deep as others, to be more than luck.
    public double FewSeeds { get; init; } = 250_000;

    // Each seed also votes a little for the bins that it resembles, and no bin is ruled out.
    public double VoteOfResemblance { get; init; } = 0.05;
    public double MinVotes { get; init; } = 1e-3;
    public double VotesForNone { get; init; } = 0.5;

    // Seeds whose samples fit no bin, by so many log odds each, come and go together: they are the genes of one strain.
    // Any links then name its species, whatever the genes resemble.
    public double MinOddsOfOwnSamples { get; init; } = 3;

    // A cluster whose log chance lies this far below the best adds nothing.
    public double Negligible { get; init; } = 10;

    // PLACING SEGMENTS

    // The length at that last level, as a fraction of the clusters'.
    public double DeepFraction { get; init; } = 0.003;

    public int GcClasses { get; init; } = 25;
    public int MinSegmentsOfClass { get; init; } = 50;

    // A pile of reads that leads nowhere, this many times as deep as any genome, is an artefact: adapter dimers, say.
    public double ArtefactCopies { get; init; } = 10;

    // From this depth a real library leaves no gaps. A shorter piece may be a repeat that was cut off from its virus.
    public double GaplessDepth { get; init; } = 50;
    public double MinLengthAlone { get; init; } = 5000;

    // THE REVISION

    // A bin with a smaller share of a contig's reads may only have lent it a repeat.
    public double MinShareOfContig { get; init; } = 0.05;

    // A few long reads make a contig of many kb. If that lies far below the depth of its bin, they are poor reads or
    // those of a rare relative, and it would only add their errors to the genome.
    public int MaxReadsOfThin { get; init; } = 12;
    public double MaxDepthOfThin { get; init; } = 0.25;

    // Less than this, beside a circle, is its repeats and its variants.
    public int MinLengthLeft { get; init; } = 5000;
}
