using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Contigs;

namespace Bwtbin.Binning.Results;

/// <summary>What the user should know about the reads and the bins, in plain words.</summary>
internal static class BinWarnings
{
    private const double WorryingUnbinnedFraction = 0.2;
    private const int AdaptersShown = 4;
    private const int BinsShown = 10;
    private const double Million = 1e6;

    public static IEnumerable<string> Of(SegmentGraph graph, Partition bins, List<BinSummary> summaries)
    {
        foreach (var adapter in graph.Qc.Adapters.Adapters.Take(AdaptersShown))
        {
            yield return $"{adapter.Reads:N0} reads run into what looks like an adapter: {adapter.Sequence}. "
                + "Trim it before assembling.";
        }

        if (bins.Sizes[0] > 0 && bins.Sizes[0] >= WorryingUnbinnedFraction * bins.Labels.Length)
        {
            yield return $"{100.0 * bins.Sizes[0] / bins.Labels.Length:F0}% of the reads are left unbinned. "
                + WhyUnbinned(graph, bins);
        }

        var several = summaries.FindAll(bin => bin.Verdict == BinVerdict.Several);
        var huge = several.FindAll(bin => bin.GenomeSize > BinAppraiser.LargestProkaryote);
        var shallow = summaries.FindAll(bin => bin.Depth < BinAppraiser.ShallowDepth);
        var tiny = summaries.FindAll(bin =>
            bin is { Verdict: BinVerdict.Part, GenomeSize: < (long)GenomeCheck.SmallGenome }
        );
        (List<BinSummary> Bins, string Text)[] findings =
        [
            (huge, $"over {BinAppraiser.LargestProkaryote / Million} Mbp, so several genomes or a eukaryote."),
            ([.. several.Except(huge)], "likely to hold several genomes. More samples may part them."),
            (shallow, $"at a depth below {BinAppraiser.ShallowDepth}x, so incomplete, and maybe mixed."),
            ([.. tiny.Except(shallow)], "too small for the genome of a cell, and no whole virus or plasmid either."),
        ];
        foreach (var (which, text) in findings.Where(finding => finding.Bins.Count > 0))
        {
            var numbers = string.Join(", ", which.Take(BinsShown).Select(bin => bin.Bin));
            var more = which.Count > BinsShown ? $" and {which.Count - BinsShown:N0} more" : "";
            yield return which.Count == 1 ? $"bin {numbers} is {text}" : $"bins {numbers}{more} are {text}";
        }
    }

    private static string WhyUnbinned(SegmentGraph graph, Partition bins)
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
