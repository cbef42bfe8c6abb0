using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;

namespace Bwtbin.Binning.Results;

/// <summary>What the user should know about the reads and the bins, in plain words.</summary>
internal static class BinWarnings
{
    private const double WorryingUnbinnedFraction = 0.2;

    // With shorter reads than this, the overlap that joins two of them is a large part of each.
    private const int ShortRead = 75;
    private const double UnbinnedOfShortReads = 0.05;

    // GC bias and growth together hardly put a tenth of a genome at under a third of its mean depth.
    private const double ThinFraction = 0.1;
    private const double MinRelativeDepthOfThin = 0.33;

    private const int AdaptersShown = 4;
    private const int BinsShown = 10;
    private const double Million = 1e6;

    public static IEnumerable<string> Of(
        AssemblyGraph graph,
        Partition bins,
        List<BinSummary> summaries,
        List<Contig> contigs
    )
    {
        foreach (var adapter in graph.Qc.Adapters.Adapters.Take(AdaptersShown))
        {
            yield return $"{adapter.Reads:N0} reads run into what looks like an adapter: {adapter.Sequence}. "
                + "It is left out of the contigs, but not of the reads that are written.";
        }

        if (bins.Sizes[0] > 0 && bins.Sizes[0] >= WorryingUnbinnedFraction * bins.Labels.Length)
        {
            yield return $"{100.0 * bins.Sizes[0] / bins.Labels.Length:F0}% of the reads are left unbinned. "
                + WhyUnbinned(graph, bins);
        }

        var readLength = ReadKind.TypicalLength(graph.Qc.Reads.Catalog.Lengths);
        if (readLength < ShortRead && bins.Count > 0 && bins.Sizes[0] > UnbinnedOfShortReads * bins.Labels.Length)
        {
            yield return $"the reads have a length of only {readLength:F0} bases, so they overlap little. "
                + "Species need more depth than usual to be binned, and some may be left out.";
        }

        var several = summaries.FindAll(bin => bin.Verdict == BinVerdict.Several);
        var huge = several.FindAll(bin => bin.GenomeSize > Divider.LargestProkaryote);
        var shallow = summaries.FindAll(bin => bin.Depth < BinAppraiser.ShallowDepth);
        var tiny = summaries.FindAll(bin =>
            bin is { Verdict: BinVerdict.Part, GenomeSize: < (long)Genomes.SmallGenome }
        );
        var contigsOf = contigs.ToLookup(contig => contig.Bin);
        var uneven = summaries.FindAll(bin => IsUneven(contigsOf[bin.Bin]));
        var doubtful = summaries.FindAll(bin => bin.Annotation.HasFrameshifts);
        var cause = graph.Letters.Kinds.HasLong
            ? "Short reads would mend them."
            : "They may be pseudogenes, or lie where strains are mixed.";
        var empty = summaries.FindAll(bin => bin.Contigs == 0);
        (List<BinSummary> Bins, string Text)[] findings =
        [
            (huge, $"over {Divider.LargestProkaryote / Million} Mbp, so several genomes or a eukaryote."),
            ([.. several.Except(huge)], "likely to hold several genomes. More samples may part them."),
            (shallow, $"at a depth below {BinAppraiser.ShallowDepth}x, so incomplete, and maybe mixed."),
            (
                [.. tiny.Except(shallow)],
                "too small for a cell and not closed: a piece of a genome, or a linear virus or plasmid."
            ),
            ([.. uneven.Except(shallow)], "very unevenly covered, so parts may be missing, and genome_size too low."),
            (doubtful, $"full of frameshifts, which split the genes and may lower the grade. {cause}"),
            (empty, $"left without a file of contigs, since none reaches {FinishedContig.MinLength} bases."),
        ];
        foreach (var (which, text) in findings.Where(finding => finding.Bins.Count > 0))
        {
            var numbers = string.Join(", ", which.Take(BinsShown).Select(bin => bin.Bin));
            var more = which.Count > BinsShown ? $" and {which.Count - BinsShown:N0} more" : "";
            yield return which.Count == 1 ? $"bin {numbers} is {text}" : $"bins {numbers}{more} are {text}";
        }
    }

    /// <summary>Whether much of a bin lies in contigs far below its mean depth, as after amplification.</summary>
    private static bool IsUneven(IEnumerable<Contig> contigs)
    {
        var depths = contigs.Select(contig => (Value: contig.Depth, Weight: (double)contig.Length)).ToList();
        var length = depths.Sum(contig => contig.Weight);
        double passed = 0;
        var thin = depths
            .OrderBy(contig => contig.Value)
            .FirstOrDefault(contig => (passed += contig.Weight) >= ThinFraction * length);
        return thin.Value * length < MinRelativeDepthOfThin * depths.Sum(contig => contig.Value * contig.Weight);
    }

    private static string WhyUnbinned(AssemblyGraph graph, Partition bins)
    {
        var (empty, shallow) = (0, 0);
        var k = graph.Qc.K;
        var lengths = graph.Qc.Reads.TrimmedLengths();
        for (var read = 0; read < lengths.Length; read++)
        {
            var isUnbinned = bins.Labels[read] == 0;
            empty += isUnbinned && lengths[read] < k ? 1 : 0;
            shallow +=
                isUnbinned && graph.Segments[graph.SegmentOfRead[read]].Depth < BinAppraiser.ShallowDepth ? 1 : 0;
        }

        return empty > bins.Sizes[0] / 2 ? $"Most have no {k} bases that are free of Ns, adapters and simple repeats."
            : shallow > bins.Sizes[0] / 2
                ? $"Those reads barely overlap: they come from genomes below about {BinAppraiser.ShallowDepth - 1}x, "
                    + "where coverage is too low to bin them. Sequence deeper, or pool samples."
            : "They overlap, but in contigs too short to be told apart, as amplicons and transcripts do.";
    }
}
