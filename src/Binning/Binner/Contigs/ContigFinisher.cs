using Bwtbin.Binning.Consensus;
using Bwtbin.Binning.Windows;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Contigs;

/// <summary>
/// Takes the last consensus of a contig, and keeps the parts that reads bear out. Each thread needs its own.
/// </summary>
internal sealed class ContigFinisher(ReadLetters all, WindowPolisher windows, Wavefront aligner)
{
    /// <summary>A shorter contig is not written.</summary>
    public const int MinLength = 500;

    // Only the tiles in which much has changed take more than one.
    private const int RoundsOfLongReads = 3;

    private readonly Polisher polisher = new(all, aligner);

    /// <summary>Contigs of only A, C, G and T, of any length.</summary>
    public List<DraftContig> Finish(List<DraftContig> drafts) =>
        [.. (all.Kinds.HasLong ? windows.Polish(drafts, RoundsOfLongReads) : drafts).SelectMany(Finish)];

    /// <summary>
    /// Short reads have the last word. The errors of long reads hide each other, so they take two rounds.
    /// </summary>
    private IEnumerable<DraftContig> Finish(DraftContig draft)
    {
        var contig = WithoutCopies(draft);
        contig = all.Kinds.HasShort && ReadKind.IsLong(contig.LongestRead) ? polisher.Polish(contig) : contig;
        contig = polisher.Polish(contig, isFinal: true);
        if (!contig.Letters.Contains(Dna.Unknown))
        {
            yield return contig.IsCircular ? contig : Trimmed(contig);
            yield break;
        }

        var known = new List<Interval>();
        foreach (var range in contig.Letters.AsSpan().Split(Dna.Unknown))
        {
            known.Add(new Interval(range.Start.Value, range.End.Value));
        }

        foreach (var part in known.Where(part => part.Length > 0))
        {
            // A read counts where its middle lies, and only lends its bases to the other parts.
            var reads = contig.ReadsOver(part).Select(read =>
                read.Span.Middle >= part.Start && read.Span.Middle < part.End ? read : read with { IsBorrowed = true });
            yield return Trimmed(contig.Slice(part, reads));
        }
    }

    /// <summary>
    /// A tip has no second read to correct it, and is where adapters and chimeras would show. A lone read stays whole.
    /// </summary>
    private static DraftContig Trimmed(DraftContig contig) =>
        new Interval(contig.TipAt(isRight: false), contig.Length - contig.TipAt(isRight: true)) is { Length: > 0 } solid
            ? contig.Slice(solid, contig.Reads)
            : contig;

    /// <summary>A read that was borrowed from a contig which has since been joined on would vote twice.</summary>
    private static DraftContig WithoutCopies(DraftContig contig)
    {
        var borrowed = contig.Reads.Where(read => read.IsBorrowed).Select(read => read.Read).ToHashSet();
        if (borrowed.Count == 0)
        {
            return contig;
        }

        var copies = contig
            .Reads.Where(read => borrowed.Contains(read.Read))
            .OrderBy(read => read.IsBorrowed)
            .ToLookup(read => read.Read);
        var seen = new HashSet<PlacedRead>();
        var reads = contig.Reads.Where(read => !read.IsBorrowed || (IsFirstCopy(read) && seen.Add(read))).ToList();
        return new DraftContig(contig.Letters, reads) { IsCircular = contig.IsCircular };

        bool IsFirstCopy(PlacedRead read) =>
            copies[read.Read].FirstOrDefault(copy => copy.Span.Within(read.Span).Length >= 0, read) == read;
    }
}
