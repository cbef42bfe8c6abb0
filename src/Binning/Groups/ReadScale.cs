using Bwtbin.Index.Reads;

namespace Bwtbin.Binning.Groups;

/// <summary>The lengths that the binner derives from the reads.</summary>
/// <param name="ReadLength">The length of the read that a typical base lies in.</param>
/// <param name="K">The length of the k-mers that give depths, and of the shortest overlap.</param>
internal readonly record struct ReadScale(double ReadLength, int K)
{
    /// <summary>No short-read instrument reaches this length.</summary>
    public const int LongRead = 600;

    // Two genomes rarely share 23 bases by chance, and most 23-mers of a short read hold no error.
    private const int ShortReadK = 23;
    private const int LeastK = 15;

    // Little enough that a group seldom crosses from one genome into another through sequence that they share.
    private const int LeastGroupSpan = 600;

    /// <summary>Long reads hold errors, so their overlaps come in many pieces.</summary>
    public bool IsLong => ReadLength >= LongRead;

    /// <summary>Two groups stay apart once both stand for this much.</summary>
    public double GroupSpan => Math.Max(LeastGroupSpan, ReadLength);

    /// <summary>
    /// Long reads take the shortest k that chance allows, since each base more loses matches to errors.
    /// </summary>
    public static ReadScale Of(ReadCatalog catalog, int shortestUsefulK)
    {
        var length =
            catalog.Lengths.Sum(read => (double)read * read) / Math.Max(1, catalog.Lengths.Sum(read => (long)read));
        return new ReadScale(
            Math.Max(1, length),
            length >= LongRead ? Math.Clamp(shortestUsefulK, LeastK, ShortReadK) : ShortReadK
        );
    }
}
