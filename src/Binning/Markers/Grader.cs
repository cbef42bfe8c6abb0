using Bwtbin.Binning.Genes;

namespace Bwtbin.Binning.Markers;

/// <summary>Turns a genome's markers and genes into a grade, and says why that is missing or doubtful.</summary>
internal static class Grader
{
    private const double Percent = 100;

    // Phages, plasmids and organelles carry a few of a cell's genes, but hardly this fraction of its markers.
    private const double MinPresent = 0.07;
    private const double MinPresentInCircle = 0.25;

    // A small part of a large genome may have its ribosomal genes, and little else. It is not reduced for that.
    private const double MinPresentInSmall = 0.25;

    // The set of a small lineage must give this many times what that of its domain does. Chance gives less.
    private const double MinGainOfSmall = 1.07;

    // Less of the other domain's markers than this are genes that a cell took up, and no contamination.
    private const double MinPresentOfOther = 0.12;

    // A small part of a genome may be short of markers by chance, so it gets this fraction of a set for nothing.
    private const double Allowance = 0.05;

    // Any genome may have a few markers that are pseudogenes, or that seem so.
    private const double MaxBroken = 0.06;
    private const int Pseudogenes = 2;

    // Without a cell's markers, so many bases are a eukaryote's if no more than this of them codes. No virus or plasmid
    // is as long as the second length.
    private const int MinEukaryote = 50_000;
    private const double MaxCodingOfEukaryote = 0.5;
    private const int LongestElement = 3_000_000;

    // From these, a grade gets a note.
    private const double MinHiddenInShort = 0.1;
    private const double MinPresentIfClosed = 0.9;

    public static (Grade Grade, string? Note) Of(
        List<Marker> markers,
        GeneContent content,
        bool isClosed,
        bool hasFrameshifts
    )
    {
        var set = MarkerSet.BuiltIn;
        var tallies = Lineage.All.ToDictionary(lineage => lineage, lineage => MarkerTally.Of(markers, set[lineage]));
        var (domain, other) =
            tallies[Lineage.Bacteria].Present < tallies[Lineage.Archaea].Present
                ? (Lineage.Archaea, tallies[Lineage.Bacteria])
                : (Lineage.Bacteria, tallies[Lineage.Archaea]);
        var lineage = Lineage
            .All.Where(own => own == domain || (own.Kind == domain.Kind && MayBeOf(own)))
            .MaxBy(own => tallies[own].Present * (own == domain ? MinGainOfSmall : 1))!;
        var (tally, ofOther) = (tallies[lineage], other.Present >= MinPresentOfOther ? other.Copies : 0);
        var hasMarkers = tally.Present >= (isClosed ? MinPresentInCircle : MinPresent);
        if (!hasMarkers || content.Length > domain.MaxLength * (tally.Copies + ofOther + Allowance))
        {
            return (
                new(isClosed ? GenomeKind.Element : GenomeKind.Unknown, null, null),
                WhyNoCell(content, isClosed, hasMarkers)
            );
        }

        var complete = Math.Min(
            1,
            MarkerTally.Of(markers.Where(marker => marker.IsInLongContig), set[lineage]).Present
        );
        var foreign = content.Foreign * tally.Copies / Math.Max(1, content.Length - content.Foreign);

        string?[] notes =
        [
            hasFrameshifts ? "frameshifts break many of its genes, so it may be more complete" : null,
            foreign > 0
                ? $"{content.Foreign / 1000:N0} kb have hardly any genes and are unlike the rest, as a host's DNA is"
                : null,
            tally.Present - complete >= MinHiddenInShort
                ? $"{Percent * (tally.Present - complete):F0}% more lies in contigs under 1 kb, which do not count"
                : null,
            ofOther > 0 ? "it has markers of both bacteria and archaea" : null,
            lineage.Description is { } small ? $"graded by the fewer markers of {small}" : null,
            isClosed && complete < MinPresentIfClosed
                ? "it is closed, so its lineage may have lost the missing markers"
                : null,
        ];
        var note = string.Join("; ", notes.OfType<string>());
        return (
            new Grade(domain.Kind, Percent * complete, Percent * (tally.Surplus + ofOther + foreign)),
            note.Length > 0 ? note : null
        );

        bool MayBeOf(Lineage own) =>
            tallies[own].Present >= MinPresentInSmall
            && content.Length - content.Foreign < own.MaxLength * tallies[own].Copies;
    }

    public static bool AreBroken(List<Marker> markers) =>
        markers.Count(marker => marker.HasFrameshift) > Pseudogenes + (MaxBroken * markers.Count);

    private static string WhyNoCell(GeneContent content, bool isClosed, bool hasMarkers) =>
        content.Length == 0 ? "it has no contigs"
        : content.Length >= MinEukaryote && content.Coding < MaxCodingOfEukaryote
            ? "probably a eukaryote, with few genes and markers for its size; or full of frameshifts"
        : hasMarkers || content.Length > LongestElement
            ? "probably a eukaryote, with too few markers for its size"
        : isClosed ? "a closed circle without a cell's markers: a plasmid or a virus"
        : "too few of a cell's markers: a virus, a plasmid, or a small part of a genome";
}
