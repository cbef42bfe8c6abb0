using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Contigs;

namespace Bwtbin.Binning.Results;

/// <summary>The length of genome that a bin's reads cover, from their layout. So errors do not inflate it.</summary>
internal static class BinSizes
{
    // A segment with less than this fraction of its bin's depth is mostly reads that errors kept out of their place.
    private const double FullDepthFraction = 0.55;

    /// <summary>By bin, from 0 for the unbinned reads. A repeat counts once.</summary>
    public static double[] Of(SegmentGraph graph, Partition bins)
    {
        var lengths = graph.Qc.Reads.Catalog.Lengths;
        var basesOfSegments = new double[graph.Segments.Length];
        var binOfSegments = new int[graph.Segments.Length];
        var strays = new Dictionary<(int Segment, int Bin), double>();
        for (var read = 0; read < lengths.Length; read++)
        {
            // Nearly always, all reads of a segment are in one bin.
            var (segment, bin) = (graph.SegmentOfRead[read], bins.Labels[read]);
            binOfSegments[segment] = basesOfSegments[segment] == 0 ? bin : binOfSegments[segment];
            if (bin == binOfSegments[segment])
            {
                basesOfSegments[segment] += lengths[read];
            }
            else
            {
                strays[(segment, bin)] = strays.GetValueOrDefault((segment, bin)) + lengths[read];
            }
        }

        var parts = basesOfSegments
            .Select((bases, segment) => (Bin: binOfSegments[segment], Segment: segment, Bases: bases))
            .Concat(strays.Select(stray => (stray.Key.Bin, stray.Key.Segment, Bases: stray.Value)))
            .Where(part => part.Bin > 0 && graph.Segments[part.Segment].Bases > 0)
            .ToLookup(part => part.Bin, part => (Pileup: PileupOf(graph.Segments[part.Segment]), part.Bases));
        return [.. Enumerable.Range(0, bins.Count + 1).Select(bin => SizeOf([.. parts[bin]]))];
    }

    private static double PileupOf(Segment segment) => segment.Bases / segment.Length;

    private static double SizeOf(List<(double Pileup, double Bases)> parts)
    {
        var full = FullDepthFraction * Scatter.Median(parts);
        var covered = parts.Sum(part => part.Bases / part.Pileup * Math.Pow(Math.Min(1, part.Pileup / full), 2));

        // At low depth some bases lie under no read (Lander and Waterman 1988).
        return covered > 0 ? covered / (1 - Math.Exp(-parts.Sum(part => part.Bases) / covered)) : 0;
    }
}
