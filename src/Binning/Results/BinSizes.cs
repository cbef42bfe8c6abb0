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

        var shares = basesOfSegments
            .Select((bases, segment) => (Bin: binOfSegments[segment], Segment: segment, Bases: bases))
            .Concat(strays.Select(stray => (stray.Key.Bin, stray.Key.Segment, Bases: stray.Value)))
            .Where(share => share.Bin > 0 && graph.Segments[share.Segment].Bases > 0)
            .ToLookup(share => share.Bin, share => (Pileup: PileupOf(graph.Segments[share.Segment]), share.Bases));
        return [.. Enumerable.Range(0, bins.Count + 1).Select(bin => SizeOf([.. shares[bin]]))];
    }

    private static double PileupOf(Segment segment) => segment.Bases / segment.Length;

    private static double SizeOf(List<(double Pileup, double Bases)> shares)
    {
        var full = FullDepthFraction * Scatter.Median(shares);
        var covered = shares.Sum(share => share.Bases / share.Pileup * Math.Pow(Math.Min(1, share.Pileup / full), 2));

        // At low depth some bases lie under no read (Lander and Waterman 1988).
        return covered > 0 ? covered / (1 - Math.Exp(-shares.Sum(share => share.Bases) / covered)) : 0;
    }
}
