using Bwtbin.Binning.Clustering;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Kmers;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Bins;

/// <summary>
/// The tetranucleotide frequencies of some segments, a row for each. They are scaled by what their GC content leads one
/// to expect, so that sampling scatters them alike in every genome. A square root would do so too, but would shift
/// those of short segments.
/// </summary>
internal sealed class Compositions
{
    public static readonly CanonicalKmers Kmers = new(4);

    // No genome's GC content lies further than this from a half.
    private const double GcRange = 0.35;

    private static readonly int[] StrongBases =
    [
        .. Enumerable
            .Range(0, Kmers.Count)
            .Select(number => Dna.Spell(Kmers.KmerOf(number), Kmers.Length).Count(letter => letter is 'C' or 'G')),
    ];

    public Compositions(SegmentSet profiles, int[] segments, RunContext run)
    {
        Frequencies = new Points(segments.Length, Kmers.Count);
        (Counted, Gc) = (new double[segments.Length], new double[segments.Length]);
        run.ForEach(segments.Length, row =>
        {
            profiles.CountKmers(segments[row], Kmers, Frequencies[row]);
            (Counted[row], Gc[row]) = ToFrequencies(Frequencies[row]);
        });
    }

    public Points Frequencies { get; }

    /// <summary>The k-mers behind each row, and at least 1.</summary>
    public double[] Counted { get; }

    public double[] Gc { get; }

    /// <summary>Turns counts into scaled frequencies, and returns their sum and their GC content.</summary>
    public static (double Counted, double Gc) ToFrequencies(Span<float> counts)
    {
        var (total, strong) = (0.0, 0.0);
        for (var kmer = 0; kmer < Kmers.Count; kmer++)
        {
            (total, strong) = (total + counts[kmer], strong + (counts[kmer] * StrongBases[kmer]));
        }

        total = Math.Max(1, total);
        var gc = strong / total / Kmers.Length;
        var ofStrong = Math.Clamp(gc, 0.5 - GcRange, 0.5 + GcRange) / 2;
        Span<double> roots = stackalloc double[Kmers.Length + 1];
        for (var bases = 0; bases < roots.Length; bases++)
        {
            roots[bases] = Math.Sqrt(2 * Math.Pow(ofStrong, bases) * Math.Pow(0.5 - ofStrong, Kmers.Length - bases));
        }

        // This is the tangent of twice the square root, at the expected frequency.
        for (var kmer = 0; kmer < Kmers.Count; kmer++)
        {
            var root = roots[StrongBases[kmer]];
            counts[kmer] = (float)((counts[kmer] / total / root) + root);
        }

        return (total, gc);
    }
}
