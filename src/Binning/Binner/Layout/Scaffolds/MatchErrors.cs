using Bwtbin.Binning.Clustering;

namespace Bwtbin.Binning.Layout;

/// <summary>The differences that sequencing errors put into the match of two short reads.</summary>
internal sealed class MatchErrors
{
    private const int Steps = 1000;

    // The bases aligned at each rate of differences.
    private readonly long[] histogram = new long[Steps + 1];
    private long differences;

    /// <summary>The fraction of bases that are errors. Each difference is an error in one of two reads.</summary>
    public double ErrorRate => differences / (2.0 * Math.Max(1, histogram.Sum()));

    /// <summary>The median rate of differences.</summary>
    public double Typical => Scatter.Median(histogram.Select((bases, step) => ((double)step / Steps, (double)bases)));

    public void Add(ReadMatch match)
    {
        histogram[Steps * match.Differences / match.Length] += match.Length;
        differences += match.Differences;
    }
}
