using System.Runtime.InteropServices;
using Bwtbin.Binning.Artefacts;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Reads;

namespace Bwtbin.Binning.Groups;

/// <summary>How many reads cover each read, itself included; 0 for a read with no clean k-mer.</summary>
/// <param name="Depths">By read.</param>
/// <param name="IntactShare">The share of k-mers that hold no sequencing error.</param>
internal sealed record ReadDepths(float[] Depths, double IntactShare)
{
    // A count above this multiple of the read's median repeated count comes from a repeat, and is cut back to it.
    private const int RepeatFactor = 2;

    // With this many other copies expected, an intact k-mer has none only once in 20,000 times.
    private const int ManyCopies = 10;

    // Below this mean count of other copies, too few k-mers meet a third time to tell errors from low depth.
    private const double LeastTellingDepth = 0.3;

    /// <summary>
    /// Another read shares a k-mer only if both are intact there and it covers all k bases. So the mean number
    /// of other copies, over the square of the intact share and the share of a read that starts a k-mer, is the depth.
    /// </summary>
    public static ReadDepths Measure(ReadCatalog catalog, CleanReads reads, DepthSamples samples, int k, RunContext run)
    {
        var tallies = new Tally[catalog.Count];
        run.ForRanges(catalog.Count, RunContext.ItemsPerTask, (first, end) =>
        {
            var counts = new List<int>();
            for (int read = (int)first, piece = catalog.FirstPieceFrom(read); read < end; read++)
            {
                for (counts.Clear(); piece < catalog.PieceReads.Length && catalog.PieceReads[piece] == read; piece++)
                {
                    Collect(reads, piece, samples, k, counts);
                }

                tallies[read] = Tally.Of(CollectionsMarshal.AsSpan(counts));
            }
        });

        var intact = EstimateIntactShare(tallies);
        var reach =
            Math.Max(1, catalog.KmerPositions(k))
            / (double)Math.Max(1, catalog.PieceLengths.Sum(length => length >= k ? (long)length : 0));
        return new ReadDepths(
            Array.ConvertAll(tallies, tally =>
                tally.Samples == 0 ? 0 : (float)(1 + (tally.OtherCopies(intact) / (intact * reach)))
            ),
            intact
        );
    }

    private static void Collect(CleanReads reads, int piece, DepthSamples samples, int k, List<int> counts)
    {
        var start = reads.Pieces.Starts[piece];
        var length = reads.Pieces.Lengths[piece];
        for (var offset = samples.FirstOffset(length); offset + k <= length; offset += DepthSamples.Spacing)
        {
            if (reads.IsClean(start + offset, k))
            {
                counts.Add(samples[start + offset]);
            }
        }
    }

    /// <summary>
    /// An intact k-mer's other copies are Poisson. The mean among those that have any gives the Poisson's mean μ,
    /// so that 1 − e^−μ of the intact ones repeat. What falls short of that holds errors.
    /// </summary>
    private static double EstimateIntactShare(Tally[] tallies)
    {
        double repeated = 0,
            expected = 0;
        foreach (var tally in tallies)
        {
            if (tally.Repeated > 0 && PoissonMean(tally.Others / tally.Repeated) is var mean and >= LeastTellingDepth)
            {
                repeated += tally.Repeated;
                expected += tally.Samples * (1 - Math.Exp(-mean));
            }
        }

        return expected > 0 ? Math.Min(1, repeated / expected) : 1;
    }

    /// <summary>The mean of the Poisson distribution whose values above 0 have this mean, to within 5%.</summary>
    public static double PoissonMean(double meanAboveZero) =>
        meanAboveZero * (1 - Math.Exp(2 * (1 - meanAboveZero) / Math.Cbrt(meanAboveZero)));

    private readonly record struct Tally(int Samples, int Repeated, float Others)
    {
        /// <summary>
        /// Of an intact k-mer. Where copies are many, every k-mer that has none must hold an
        /// error, however many this read has.
        /// </summary>
        public double OtherCopies(double intact) =>
            Others >= ManyCopies * Repeated && Repeated > 0 ? Others / Repeated : Others / (intact * Samples);

        public static Tally Of(Span<int> counts)
        {
            counts.Sort();
            var repeated = counts[(counts.LastIndexOf(1) + 1)..];
            long others = 0;
            foreach (var count in repeated)
            {
                others += Math.Min(count, RepeatFactor * repeated[repeated.Length / 2]) - 1;
            }

            return new Tally(counts.Length, repeated.Length, others);
        }
    }
}
