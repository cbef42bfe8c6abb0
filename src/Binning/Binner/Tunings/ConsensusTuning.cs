namespace Bwtbin.Binning.Tunings;

/// <summary>The numbers by which a consensus and a pileup are taken.</summary>
internal sealed record ConsensusTuning
{
    // THE FIRST SEQUENCE OF SHORT READS

    // Only reads for so much depth are followed. Among more, the voters would all be at their last bases, and one that
    // has slipped by a unit of a tandem repeat would outlast them.
    public int MaxFollowedDepth { get; init; } = 30;

    // A search far and wide is made only at every few steps, and what it finds must align for longer than a word.
    public int NearShift { get; init; } = 32;
    public int StepsPerWideSearch { get; init; } = 8;
    public int MinWideMatch { get; init; } = 24;

    // THEIR VOTE

    // One or two long reads give way to a short one. More of them share their errors: however many they are, they
    // give way to two short reads.
    public int WeightOfLongRead { get; init; } = 40;
    public int WeightOfLongConsensus { get; init; } = 68;

    // So many differences for each base of a read that fails to align: it is probably not from here.
    public double DifferencesPerClippedBase { get; init; } = 0.25;

    // A difference at a poor base says this little of a read's other bases.
    public double DifferencesPerPoorBase { get; init; } = 0.3;

    // The errors of long reads crowd in some places, where they are so many times as common as overall.
    public double ExcessOfLongErrors { get; init; } = 3;

    // THE WINDOWS OF LONG READS

    // A unitig is a row of raw reads. After this many rounds it is good enough to be binned and joined.
    public int RoundsOfDrafts { get; init; } = 1;

    // Only the tiles in which much has changed take more than one.
    public int RoundsOfLongReads { get; init; } = 3;

    // The reads are aligned this far beyond the tile, so that they are in step at its ends.
    public int MarginOfTile { get; init; } = 400;

    // Deeper reads would hardly change the consensus. Depth is counted in cells of so many bases.
    public int MaxDepthOfWindows { get; init; } = 40;
    public int DepthCell { get; init; } = 256;

    // Where more windows change than this, the draft was so poor that reads were misaligned with it.
    public double MaxChanged { get; init; } = 0.1;

    // Where more of the reads have one, the text is wrong, and no window ends.
    public double MaxDisturbed { get; init; } = 0.65;

    // A reading whose length is further from the median than this, plus a third of the median, is junk.
    public int MaxLengthDifference { get; init; } = 8;
    public int MaxMedoidCandidates { get; init; } = 9;

    // THE LAST ALIGNMENT

    // A short read that differs more is left out of the pileup, as in inStrain.
    public double MaxPileupDivergence { get; init; } = 0.05;

    // Long reads are sure of a base that this share of them have. Short reads that would change so many such bases,
    // and few others, are of another strain.
    public double MinAgreementOfLongReads { get; init; } = 0.8;
    public int MinBasesOfOtherStrain { get; init; } = 3;

    // A base that fewer of the reads have is taken for an error, to measure the rate of those.
    public double MaxFrequencyOfErrors { get; init; } = 0.2;

    // A few reads do not show their rate, so they are given so many more bases with one error.
    public int BasesOfPrior { get; init; } = 1000;
}
