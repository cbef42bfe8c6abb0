using Bwtbin.Binning.Sequences;

namespace Bwtbin.Binning.Strains;

/// <summary>How some reads differ from a contig. The first four are the bases, by their codes.</summary>
internal enum Allele
{
    A,
    C,
    G,
    T,
    Deletion,
    Insertion,

    /// <summary>They come from the left, and go on into another sequence.</summary>
    Leaves,

    /// <summary>They come from another sequence, and go on to the right.</summary>
    Enters,
}

/// <summary>A place where several molecules differ from a contig in the same way.</summary>
internal readonly record struct Site(int Position, Allele Allele)
{
    private const int AlleleBits = 3;

    public bool IsSubstitution => Allele <= Allele.T;

    /// <summary>It sorts sites from left to right.</summary>
    public long Key => ((long)Position << AlleleBits) | (long)Allele;

    public static Site Of(long key) => new((int)(key >> AlleleBits), (Allele)(key & ((1 << AlleleBits) - 1)));
}

/// <summary>Whether a molecule has the allele of a site that it covers.</summary>
internal readonly struct Call(int site, bool has)
{
    private readonly int bits = (site << 1) | (has ? 1 : 0);

    public int Site => bits >> 1;

    public bool Has => (bits & 1) != 0;
}

/// <summary>A read, or two mates that lie together in a contig.</summary>
/// <param name="Read">The read.</param>
/// <param name="Mate">The mate, or the read again.</param>
/// <param name="Sample">Their sample.</param>
/// <param name="Span">From the first base of one to the last of the other.</param>
/// <param name="Calls">Which of the contig's calls are theirs.</param>
/// <param name="IsCopy">Whether an earlier fragment has the same ends, as a PCR copy has.</param>
internal readonly record struct Fragment(int Read, int Mate, int Sample, Interval Span, Interval Calls, bool IsCopy);

/// <summary>The sites of a contig, and what each fragment of its short reads has there.</summary>
internal sealed record ContigSites(int Length, Site[] Sites, Fragment[] Fragments, Call[] Calls)
{
    public ReadOnlySpan<Call> CallsOf(Fragment fragment) => Calls.AsSpan(fragment.Calls.Start..fragment.Calls.End);
}
