using Bwtbin.Index.Reads;

namespace Bwtbin.Binning.Sequences;

/// <summary>What an alignment is scored by, beside 1 for each base that it spans.</summary>
/// <param name="Penalty">The cost of a difference. The score rises while fewer than 1 in so many bases differ.</param>
/// <param name="MaxDrop">The alignment is given up once its score is this far below its best.</param>
internal readonly record struct Costs(int Penalty, int MaxDrop);

/// <summary>
/// Short reads or long ones, and how far such a read, or a contig that is made of them, may stray from the truth.
/// </summary>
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
internal sealed record ReadKind(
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
    /// <summary>No short-read instrument reaches this length.</summary>
    public const int LongRead = Qualities.LongRead;

    public static readonly ReadKind Short = new(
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

    public static readonly ReadKind Long = new(
        new Costs(Penalty: 3, MaxDrop: 45),
        new Costs(Penalty: 10, MaxDrop: 150),
        Shift: 1500,
        Overhang: 300,
        Bubble: 3000,
        OfBestReads: 0.06,
        OfGoodReads: 0.25,
        OfPoorReads: 0.3,
        OfStrains: 0.2
    );

    public static ReadKind Of(int readLength) => IsLong(readLength) ? Long : Short;

    public static bool IsLong(double length) => length >= LongRead;

    /// <summary>Whether a typical base lies in a long read.</summary>
    public static bool AreLong(int[] lengths) => IsLong(TypicalLength(lengths));

    /// <summary>The mean length of the read that a base lies in.</summary>
    public static double TypicalLength(int[] lengths) =>
        lengths.Sum(length => (double)length * length) / Math.Max(1, lengths.Sum(length => (long)length));
}
