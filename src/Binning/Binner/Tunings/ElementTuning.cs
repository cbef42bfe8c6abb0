namespace Bwtbin.Binning.Tunings;

/// <summary>
/// What makes some contigs a plasmid or a virus, and what each sign of its host weighs. Odds are logs.
/// </summary>
internal sealed record ElementTuning
{
    /// <summary>An element that is not closed has at least so many bases.</summary>
    public int MinLength { get; init; } = 1500;

    /// <summary>
    /// Below this depth, contigs end for lack of reads, so a loose one may be a piece of any chromosome.
    /// </summary>
    public double MinDepth { get; init; } = 8;

    /// <summary>A contig from this length is no mere repeat.</summary>
    public int MinFlank { get; init; } = 6000;

    /// <summary>What lies within a chromosome is at most this many times as deep as its flank.</summary>
    public double MaxDepthOverFlank { get; init; } = 1.3;

    /// <summary>Pairs tie an end to a contig if so many, and this share of those that leave it, lead there.</summary>
    public int MinPairs { get; init; } = 2;

    public double MinShareOfPairs { get; init; } = 0.1;

    /// <summary>
    /// Contigs of one molecule differ in depth by at most this factor, and in their samples by this share.
    /// </summary>
    public double MaxDepthRatio { get; init; } = 1.6;

    public double MaxShareApart { get; init; } = 0.15;

    /// <summary>The chance that an element's host has no bin.</summary>
    public double ChanceOfNoHost { get; init; } = 0.25;

    /// <summary>A host is named from this chance, by one sign from these odds, or by two from those.</summary>
    public double MinChance { get; init; } = 0.9;

    public double StrongSign { get; init; } = 5;
    public double WeakSign { get; init; } = 1;

    /// <summary>
    /// Each spacer that matches a virus. A plasmid that has spacers against it may well lie elsewhere.
    /// </summary>
    public double OddsOfSpacer { get; init; } = 4.5;

    public double OddsOfSpacerOfPlasmid { get; init; } = 1.5;
    public int MaxSpacers { get; init; } = 4;

    /// <summary>Sharing so many bases is one insertion sequence, with these odds. Species share those too.</summary>
    public int MinShared { get; init; } = 500;

    public double OddsOfShared { get; init; } = 3;

    /// <summary>Sharing most of itself is an integrated copy.</summary>
    public double OddsOfCopy { get; init; } = 10;

    /// <summary>
    /// How closely an element follows its host through the samples, as the sum of a Dirichlet's parameters.
    /// </summary>
    public double Closeness { get; init; } = 300;

    /// <summary>The same for a species without a bin, around any that has one.</summary>
    public double ClosenessOfStranger { get; init; } = 15;

    /// <summary>A plasmid's copies seldom lie outside these, and it then has these odds.</summary>
    public double MinCopies { get; init; } = 0.4;

    public double MaxCopies { get; init; } = 30;
    public double OddsOfOddCopies { get; init; } = -3;

    /// <summary>
    /// The odds for each nat by which a host's words fit each base better than chance, and their bounds.
    /// </summary>
    public double OddsOfComposition { get; init; } = 200;

    public double MaxOddsOfComposition { get; init; } = 3;
    public double MinOddsOfComposition { get; init; } = -6;

    /// <summary>
    /// Nothing but spacers and copies speaks against a virus's host by more than this: it need not follow it.
    /// </summary>
    public double MinOddsOfVirus { get; init; } = -0.5;

    /// <summary>A strain is named if it fits by so much better than the species, and than any other strain.</summary>
    public double MinOddsOfStrain { get; init; } = 3;
}
