using Bwtbin.Binning.Matches;

namespace Bwtbin.Binning.Consensus;

/// <summary>How far a kind of read, or a contig that is made of such reads, may stray from the truth.</summary>
/// <param name="Costs">How to align it.</param>
/// <param name="RepeatCosts">How to align only those copies of a repeat that such reads cannot tell apart.</param>
/// <param name="Shift">How far from its expected place it may lie.</param>
/// <param name="Overhang">The bases at an end that may fail to align, for errors or for a scrap of adapter.</param>
/// <param name="Bubble">The bases in its middle that may fail to align.</param>
/// <param name="OfBestReads">
/// The fraction of its bases that any read is taken to have wrong. A contig that rests on one read does not show that.
/// </param>
/// <param name="OfGoodReads">The fraction in which a usual read may differ from a contig.</param>
/// <param name="OfPoorReads">That in which the worst may.</param>
/// <param name="OfStrains">That in which the contigs of two strains may.</param>
internal sealed record Tolerance(
    Costs Costs,
    Costs RepeatCosts,
    int Shift,
    int Overhang,
    int Bubble,
    double OfBestReads,
    double OfGoodReads,
    double OfPoorReads,
    double OfStrains
)
{
    private static readonly Tolerance OfShortReads = new(
        new Costs(Penalty: 5, MaxDrop: 50),
        new Costs(Penalty: 25, MaxDrop: 60),
        Shift: 24,
        Overhang: 8,
        Bubble: 200,
        OfBestReads: 0.004,
        OfGoodReads: 0.03,
        OfPoorReads: 0.12,
        OfStrains: 0.08
    );

    private static readonly Tolerance OfLongReads = new(
        new Costs(Penalty: 3, MaxDrop: 150),
        new Costs(Penalty: 10, MaxDrop: 150),
        Shift: 1500,
        Overhang: 300,
        Bubble: 3000,
        OfBestReads: 0.06,
        OfGoodReads: 0.25,
        OfPoorReads: 0.3,
        OfStrains: 0.2
    );

    public static Tolerance Of(int readLength) => ReadKind.IsLong(readLength) ? OfLongReads : OfShortReads;
}
