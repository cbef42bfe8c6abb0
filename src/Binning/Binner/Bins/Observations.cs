using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Bins;

/// <summary>How the segments of one genome scatter in this sample.</summary>
/// <param name="Whitening">In composition.</param>
/// <param name="DepthVariance">In log depth, beyond sampling and GC bias.</param>
internal sealed record Spread(Whitening Whitening, double DepthVariance);

/// <summary>What some segments show by themselves, a row for each: composition, depth and samples.</summary>
internal sealed class Observations
{
    private Observations(Seeds seeds, int[] segments, Compositions own, Spread spread, RunContext run)
    {
        var profiles = seeds.Profiles;
        (Segments, Spread, Gc) = (segments, spread, own.Gc);
        Lengths = Array.ConvertAll(segments, segment => (double)profiles[segment].Length);
        Composition = spread.Whitening.Of(own.Frequencies, run);
        Precisions = Array.ConvertAll(own.Counted, kmers => 1 / ((1 / kmers) + (1 / Tuning.Bins.SaturatingLength)));
        Depths = new DepthModel[Count];
        OverallFractions = profiles.OverallSampleFractions;
        SampleFractions = new Points(Count, profiles.Samples);
        SampleWeights = new double[Count];
        OfOverallFractions = new double[Count];
        var logOverall = new float[SampleFractions.Width];
        Array.ConvertAll(OverallFractions, fraction => (float)Math.Log(fraction)).CopyTo(logOverall, 0);
        var variance = Tuning.Bins.SampleVariance / Math.Max(1, profiles.Samples - 1);
        run.ForEach(Count, row =>
        {
            Depths[row] = new DepthModel(seeds, segments[row], Gc[row], spread.DepthVariance);
            profiles.AddSampleFractions(segments[row], SampleFractions[row]);
            SampleWeights[row] = 1 / ((1 / Depths[row].Fragments) + variance);
            OfOverallFractions[row] = Points.Dot(SampleFractions[row], logOverall);
        });
    }

    public int[] Segments { get; }

    public int Count => Segments.Length;

    public Spread Spread { get; }

    public double[] Lengths { get; }

    public double[] Gc { get; }

    /// <summary>Whitened.</summary>
    public Points Composition { get; }

    /// <summary>One over the variance of each composition along any axis.</summary>
    public double[] Precisions { get; }

    public DepthModel[] Depths { get; }

    /// <summary>The fraction of all reads that each sample gave.</summary>
    public double[] OverallFractions { get; }

    /// <summary>The same for each segment's reads.</summary>
    public Points SampleFractions { get; }

    /// <summary>The independent fragments that a segment's fractions are worth.</summary>
    public double[] SampleWeights { get; }

    /// <summary>The mean log chance of its fragments' samples under <see cref="OverallFractions"/>.</summary>
    public double[] OfOverallFractions { get; }

    public static Observations Of(Seeds seeds, Spread spread, RunContext run) =>
        new(seeds, seeds.SegmentNumbers, seeds.Compositions, spread, run);

    /// <summary>Those of some other segments, seen in the same way.</summary>
    public Observations OfOthers(Seeds seeds, int[] segments, RunContext run) =>
        new(seeds, segments, new Compositions(seeds.Profiles, segments, run), Spread, run);
}
