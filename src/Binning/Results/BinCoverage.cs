using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Graph;

namespace Bwtbin.Binning.Results;

/// <summary>How a bin's reads cover its contigs, those that are too short to be written included.</summary>
/// <param name="Length">The length of the contigs that have reads of several molecules.</param>
/// <param name="Bases">The bases of those reads.</param>
/// <param name="LoneBases">
/// The bases of the other reads. They may lie at a thin place, or be junk, or be strangers.
/// </param>
internal readonly record struct BinCoverage(double Length, double Bases, double LoneBases)
{
    /// <summary>The length of the genome. A repeat that contigs could not pass counts once.</summary>
    public double GenomeSize
    {
        get
        {
            // Only so much of a genome lies under a single read, and so much under none (Lander and Waterman 1988).
            var depth = Length > 0 ? Bases / Length : 1;
            var lone = Length > 0 ? Math.Min(LoneBases, Length * depth * Math.Exp(-depth)) : LoneBases;
            return Length + lone > 0 ? (Length + lone) / (1 - Math.Exp(-(Bases + lone) / (Length + lone))) : 0;
        }
    }

    public static BinCoverage operator +(BinCoverage one, BinCoverage other) =>
        new(one.Length + other.Length, one.Bases + other.Bases, one.LoneBases + other.LoneBases);

    /// <summary>By bin, from 0 for the unbinned reads.</summary>
    public static BinCoverage[] Of(AssemblyGraph graph, Assignment assignment)
    {
        var sums = new BinCoverage[assignment.Bins.Count + 1];
        foreach (var ((contig, _), place) in graph.Contigs.Zip(assignment.OfContigs))
        {
            sums[place.Bin] += new BinCoverage(contig.Length, contig.Bases, 0);
        }

        foreach (var (read, length, bases, isSolid) in graph.Scraps)
        {
            sums[assignment.Bins.Labels[read]] += isSolid ? new(length, bases, 0) : new(0, 0, bases);
        }

        return sums;
    }
}
