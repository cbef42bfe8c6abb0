using System.Runtime.InteropServices;

namespace Bwtbin.Binning.Searching;

/// <summary>
/// The counts that a query's k-mers have in some reads, as a histogram, and the number of those reads.
/// </summary>
internal sealed class KmerTally
{
    // From this count on, a genome's k-mers are nearly all sequenced.
    private const int SaturatingCount = 8;

    // Neighbouring k-mers lie in the same reads, so fewer than this are only a few observations.
    private const int MinKmersForRatio = 300;

    // Confidences are summed as whole numbers, whose sum does not depend on their order.
    private const double ConfidenceSteps = 1e4;

    private long confidences;
    private readonly Dictionary<long, long> kmersByCount = [];

    public long Found { get; private set; }

    public int Reads { get; set; }

    /// <summary>The mean of those that <see cref="AddReads"/> was given.</summary>
    public double Confidence => confidences / ConfidenceSteps / Math.Max(1, Reads);

    /// <summary>By strain, from 0 for strain 1.</summary>
    public int[] ReadsOfStrains { get; private set; } = [];

    public void AddReads(int reads, float confidence, int strain)
    {
        if (strain > 0)
        {
            ReadsOfStrains =
                strain > ReadsOfStrains.Length
                    ? [.. ReadsOfStrains, .. new int[strain - ReadsOfStrains.Length]]
                    : ReadsOfStrains;
            ReadsOfStrains[strain - 1] += reads;
        }

        Reads += reads;
        confidences += reads * (long)Math.Round(confidence * ConfidenceSteps);
    }

    public void Add(long count, long kmers)
    {
        if (count > 0 && kmers > 0)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(kmersByCount, count, out _) += kmers;
            Found += kmers;
        }
    }

    /// <summary>Each k-mer survives mutation with the chance identityᵏ, and must then have been sequenced.</summary>
    public Containment Summarize(long kmers, int k) =>
        new(
            Found,
            MedianWith(zeros: 0),
            Reads,
            Found == 0 ? 0 : Math.Pow(Math.Min(1, Found / (kmers * SequencedFraction())), 1.0 / k)
        );

    /// <summary>
    /// The median of the counts together with so many zeros. Of an even number, the mean of the middle two.
    /// </summary>
    public double MedianWith(long zeros)
    {
        var total = Found + zeros;
        return Found == 0 ? 0 : (CountAt((total - 1) / 2) + CountAt(total / 2)) / 2.0;

        long CountAt(long rank)
        {
            var passed = zeros;
            return rank < zeros
                ? 0
                : kmersByCount.OrderBy(bar => bar.Key).First(bar => (passed += bar.Value) > rank).Key;
        }
    }

    /// <summary>
    /// Counts are about Poisson, so two neighbouring bars give their mean, whatever repeats add to the tail, and that
    /// gives the fraction of zeros (Shaw and Yu 2024).
    /// </summary>
    private double SequencedFraction()
    {
        var (mode, atMode) = kmersByCount.MaxBy(bar => (bar.Value, -bar.Key));
        var above = kmersByCount.GetValueOrDefault(mode + 1);
        return mode >= SaturatingCount || above < MinKmersForRatio ? 1 : 1 - Math.Exp(-(mode + 1.0) * above / atMode);
    }
}
