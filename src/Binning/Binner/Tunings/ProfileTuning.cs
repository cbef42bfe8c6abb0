namespace Bwtbin.Binning.Tunings;

/// <summary>What places a read on a given genome, and what shows that the genome is there.</summary>
internal sealed record ProfileTuning
{
    /// <summary>A read is aligned at so many places at most, each with this share of the best one's k-mers.</summary>
    public int MaxPlaces { get; init; } = 12;

    public double MinShareOfVotes { get; init; } = 0.25;

    /// <summary>
    /// It must align over so many bases and this share of what could, with at most this share of differences.
    /// </summary>
    public int MinAligned { get; init; } = 30;

    public double MinShareAligned { get; init; } = 0.5;
    public double MaxDifferences { get; init; } = 0.2;

    /// <summary>So many bases that do not align count as one difference.</summary>
    public int BasesPerDifference { get; init; } = 5;

    /// <summary>
    /// Each further difference makes a genome this much less likely, and more than so many rule it out.
    /// </summary>
    public double ChanceOfDifference { get; init; } = 0.01;

    public int MaxExtraDifferences { get; init; } = 4;

    /// <summary>A genome needs so many reads that fit it best.</summary>
    public int MinReads { get; init; } = 3;

    /// <summary>Below this depth, nothing tells its reads from those of genes that it shares with others.</summary>
    public double MinDepth { get; init; } = 0.005;

    /// <summary>The errors of a relative that is this many times as deep would give a genome such reads.</summary>
    public double MaxRatioOfRelative { get; init; } = 50;

    /// <summary>
    /// The divergence of a read from its own strain, from its species, and from a distant strain of that.
    /// </summary>
    public double OfStrain { get; init; } = 0.02;

    public double OfSpecies { get; init; } = 0.05;
    public double OfDistantStrain { get; init; } = 0.1;

    /// <summary>The share of a distant strain's reads that lie within the bound of a species.</summary>
    public double MinShareOfSpecies { get; init; } = 0.35;

    /// <summary>
    /// Windows of this length count for the depth unless they have this many times the mean, and so many more bases.
    /// </summary>
    public int WindowLength { get; init; } = 2000;

    public double MaxRatioOfWindow { get; init; } = 3.5;
    public double SpareBasesOfWindow { get; init; } = 3000;

    /// <summary>A genome that is there has this share of the breadth that its depth should give.</summary>
    public double MinShareOfBreadth { get; init; } = 0.5;

    /// <summary>The depths between which bases are counted for <c>strains</c>. Deeper reads are thinned out.</summary>
    public double MinDepthOfPileup { get; init; } = 2;

    public double MaxDepthOfPileup { get; init; } = 150;
}
