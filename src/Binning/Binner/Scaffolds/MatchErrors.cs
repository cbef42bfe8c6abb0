using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Matches;

namespace Bwtbin.Binning.Scaffolds;

/// <summary>
/// The differences that sequencing errors put into a match. They are measured apart for the matches of two short
/// reads, of a short and a long one, and of two long ones.
/// </summary>
internal sealed class MatchErrors(int[] readLengths)
{
    private const int Kinds = 3;
    private const int Steps = 1000;

    // For each kind, the bases aligned at each rate of differences.
    private readonly long[][] histograms = [.. Enumerable.Range(0, Kinds).Select(_ => new long[Steps + 1])];
    private readonly bool hasLongReads = readLengths.Any(length => ReadKind.IsLong(length));
    private double[]? medians;
    private long differences;

    /// <summary>The fraction of bases that are errors. Each difference is an error in one of two reads.</summary>
    public double ErrorRate => differences / (2.0 * Math.Max(1, histograms.Sum(bases => bases.Sum())));

    /// <summary>Counts a match. All must be counted before the first rate is asked for.</summary>
    public void Add(ReadMatch match)
    {
        histograms[KindOf(match)][Steps * match.Differences / match.Length] += match.Length;
        differences += match.Differences;
    }

    /// <summary>The median rate of differences among the matches of this one's kind.</summary>
    public double TypicalOf(ReadMatch match)
    {
        medians ??= Array.ConvertAll(histograms, histogram =>
            Scatter.Median(histogram.Select((bases, step) => ((double)step / Steps, (double)bases)))
        );
        return medians[KindOf(match)];
    }

    private int KindOf(ReadMatch match) =>
        (IsLong(match.First) ? 1 : 0) + (IsLong(match.Second) ? 1 : 0);

    private bool IsLong(int read) => hasLongReads && ReadKind.IsLong(readLengths[read]);
}
