using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Consensus;

namespace Bwtbin.Binning.Contigs;

/// <summary>
/// A few long reads make a contig of many kb. If that lies far below the depth of its bin, they are poor reads or
/// those of a rare relative, and it would only add their errors to the genome.
/// </summary>
internal static class ThinContigs
{
    private const int MaxReads = 12;
    private const double MaxFractionOfDepth = 0.25;

    /// <summary>Says which of a bin's contigs are such.</summary>
    public static Predicate<DraftContig> Among(List<DraftContig> contigs, ReadLetters all)
    {
        var depth = Scatter.Median(
            contigs.Select(contig => (contig.Depth, (double)contig.Bases)).DefaultIfEmpty((0, 1))
        );
        return contig =>
            contig.Depth < MaxFractionOfDepth * depth
            && contig.Reads.Count(read => all.IsLong(read.Read)) is > 0 and <= MaxReads;
    }
}
