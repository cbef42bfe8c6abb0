namespace Bwtbin.Binning.Tunings;

/// <summary>The numbers by which the graph is resolved into contigs.</summary>
internal sealed record ResolveTuning
{
    // BATCHES

    // Unbinned segments have little to do with each other, so they are handed out in smaller batches. Those that are
    // much shorter than a contig are left out.
    public int MaxUnbinnedLength { get; init; } = 1_000_000;
    public int MinUnbinnedLength { get; init; } = 400;

    // OVERLAPS

    // Two contigs of one genome share a stretch that scores less than this by chance.
    public int MinOverlapScore { get; init; } = 22;
    public int BasesPerDifferenceInBubble { get; init; } = 4;

    // A contig is aligned with those that share most k-mers with it: so many, and one more for every so many of its
    // bases. Only in a tangle, such as the rRNA of many species, are there more.
    public int MinPartners { get; init; } = 4;
    public int BasesPerPartner { get; init; } = 100;

    // The errors at the end of a contig lie within so many bases.
    public int MaxLoosened { get; init; } = 3000;

    // The tip of a contig, where only one read lies, may be junk for this many times a read's usual overhang.
    public int OverhangsPerTip { get; init; } = 3;

    // A branch with less than this fraction of a contig's depth is of errors, or of a far rarer genome.
    public double MinFractionOfDepth { get; init; } = 0.25;

    // Reads of a contig that differs from its host by more are not surely from the host's copy of a repeat.
    public double MaxCloseDivergence { get; init; } = 0.02;

    // Fewer reads, or fewer differences, are those of errors.
    public int MinReadsOfBubble { get; init; } = 5;
    public int MinDifferencesOfBubble { get; init; } = 2;

    // The log odds that an overlap needs: where a pair says that the ends meet; and elsewhere, beyond the log of the
    // number of ends.
    public double MinLogOddsIfLinked { get; init; } = 5.2;
    public double MinLogOddsOfOverlap { get; init; } = 9;

    // Among fewer ends, a short match is more often a motif than chance.
    public int MinEnds { get; init; } = 1000;

    // Either end may rest on one read, where that is worst.
    public double LogOddsOfMismatch { get; init; } = -4;

    // JOINS

    // A pair speaks for a join as much as an overlap of this length.
    public int BasesPerPair { get; init; } = 100;

    // A way on is ruled out if it has under this fraction of the best one's pairs, or differs by so much more.
    public double MinFractionOfPairs { get; init; } = 0.34;
    public double MaxFurtherDivergence { get; init; } = 0.025;

    // Two ways on are compared over this many times the overhang that errors explain.
    public int ComparedOverhangs { get; init; } = 16;

    // An ordinary library has far fewer split reads, and an amplified one more.
    public double MinShareIfChimeric { get; init; } = 0.02;

    // A junction is weak if it has under one molecule for so much depth beside it.
    public double DepthPerMolecule { get; init; } = 10;
    public double DepthPerMoleculeIfChimeric { get; init; } = 3;

    // The last bases of a contig that mates are compared with.
    public int TailLength { get; init; } = 64;

    // Chimeras and poor reads leave a few reads without their mates anywhere, and a repeat some more beside it.
    public int MinStrays { get; init; } = 5;
    public int StraysPerPair { get; init; } = 6;

    // REPEATS

    // rRNA operons and most transposons are shorter.
    public int MaxRepeat { get; init; } = 8000;

    // The reads of all copies lie on one, which is then this many times as deep as usual, or more. The first bound is
    // for a stretch between two forks, and the second for one that only a single fork speaks of.
    public double MinCopiesBetweenForks { get; init; } = 1.25;
    public double MinCopiesAfterFork { get; init; } = 1.4;

    // Reads do not tell copies apart that are equal over this much of their length.
    public double MinEqualFractionOfRead { get; init; } = 0.6;

    // One molecule alone must reach this many times as far into both flanks as two must.
    public int MarginsOfOneMolecule { get; init; } = 4;

    // A contig is rewritten once in a round, and each round aligns all the large ones.
    public int MaxRoundsOfLongRepeats { get; init; } = 6;

    // An end keeps so much of a repeat, by which it is linked to the copy that stays.
    public int Stub { get; init; } = 200;

    // An end that shares less with another contig has only a gene or a motif in common with it.
    public int MinEntry { get; init; } = 100;

    // Two copies lie on a stretch that is this many times as deep as the end that leads into it.
    public double MinCopiesToDeadEnd { get; init; } = 1.5;

    // The two ends of a prophage share only their site of attachment.
    public int MaxSite { get; init; } = 100;

    // An end that is shallower than this, beside the contig that it enters, is that of a second strain.
    public double MinDepthOfEnd { get; init; } = 0.7;

    // CIRCLES

    // At less depth, flanks may have no contigs to show them. Most units are short, so a short circle needs more.
    public double MinDepthOfCircle { get; init; } = 5;
    public double MinDepthOfShortCircle { get; init; } = 8;
    public int LongestUnit { get; init; } = 10_000;

    // A unit is as many times as deep as its flanks as it has copies. A deeper circle is also free, as an induced
    // prophage is.
    public double MaxShortUnits { get; init; } = 10;
    public double MaxLongUnits { get; init; } = 3;

    // A short contig that leaves a circle at less of its depth is the island of a second strain.
    public double MinDepthOfShortFlank { get; init; } = 0.7;

    public double MaxFractionInRepeats { get; init; } = 0.5;

    // Chimeras and poor reads leave fewer reads than this without their mates.
    public double MaxFractionOfStrays { get; init; } = 0.1;

    // The two ends of a circle are one sequence, where two paralogs differ. Their tips may have so many errors.
    public int ErrorsInTips { get; init; } = 3;

    // EDGES

    // An end that shares less with the middle of a contig is in no repeat. More than the second is not compared.
    public int MinSharedWithRepeat { get; init; } = 50;
    public int MaxCompared { get; init; } = 100_000;

    // An end with more copies leads anywhere.
    public int MaxCopiesOfEnd { get; init; } = 32;

    // One pair between two bins is most likely a chimera.
    public int MinPairsBetweenBins { get; init; } = 2;

    // A base that a smaller share of the reads have is an error.
    public double MinShareOfBranch { get; init; } = 0.2;
}
