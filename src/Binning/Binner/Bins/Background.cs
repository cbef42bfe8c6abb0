using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Bins;

/// <summary>
/// All the genomes that are too rare to have a bin. They have any of a few depths, and the composition either of some
/// cluster, as its relatives do, or of others of their GC content. How much there is of each is fitted to the sample.
/// </summary>
internal sealed class Background
{
    // Depths, each with the shape of its gamma distribution. The last stands for plasmids and the like, at any depth.
    private static readonly (double Depth, double Shape)[] Levels = [(0.25, 3), (0.8, 4), (2, 4), (20, 0.5)];

    private readonly double deepLength;
    private double[] logWeights;
    private double[] logLengths;

    /// <summary>At first, half of what lies in some short segments is background.</summary>
    /// <param name="sample">Those segments.</param>
    /// <param name="stride">How many each stands for.</param>
    /// <param name="clusters">The clusters of the seeds.</param>
    public Background(Observations sample, double stride, ClusterModel[] clusters)
    {
        Classes =
        [
            .. Enumerable
                .Range(0, sample.Count)
                .GroupBy(row => (int)(Tuning.Bins.GcClasses * sample.Gc[row]))
                .Where(rows => rows.Count() >= Tuning.Bins.MinSegmentsOfClass)
                .Select(rows => new ClusterModel(sample, [.. rows])),
        ];
        deepLength = Tuning.Bins.DeepFraction * clusters.Sum(cluster => cluster.Length);
        var compositions = clusters.Length + Classes.Length;
        logWeights = [.. Enumerable.Repeat(-Math.Log(compositions), compositions)];
        var bases = stride * sample.Depths.Sum(depth => depth.Bases) / 2;
        logLengths = LogLengthsOf([.. Levels.Select(_ => bases / Levels.Length)]);
    }

    /// <summary>The mean composition at each GC content.</summary>
    public ClusterModel[] Classes { get; }

    /// <summary>The log likelihood of a segment's depth at each level.</summary>
    public static double[] LevelsOf(DepthModel depth) =>
        Array.ConvertAll(Levels, level =>
            new NegativeBinomial(depth.Fragments, depth.Exposure, level.Shape).LogLikelihood(level.Depth)
        );

    public double ScoreOf(Likelihoods seen) =>
        LogSpace.Sum(Plus(seen.Compositions, logWeights)) + LogSpace.Sum(Plus(seen.Levels, logLengths));

    /// <summary>A step of expectation maximisation, given each segment's chance to be background.</summary>
    public void Refit(IEnumerable<(Likelihoods Seen, double Chance, double Bases)> segments)
    {
        var (weights, bases) = (Array.ConvertAll(logWeights, _ => 1.0), new double[Levels.Length]);
        foreach (var segment in segments)
        {
            Add(weights, Plus(segment.Seen.Compositions, logWeights), segment.Chance);
            Add(bases, Plus(segment.Seen.Levels, logLengths), segment.Chance * segment.Bases);
        }

        var total = weights.Sum();
        (logWeights, logLengths) = (Array.ConvertAll(weights, weight => Math.Log(weight / total)), LogLengthsOf(bases));

        static void Add(double[] sums, double[] logs, double amount)
        {
            var chances = LogSpace.ToChances(logs);
            for (var i = 0; i < sums.Length; i++)
            {
                sums[i] += chances[i] * amount;
            }
        }
    }

    private static double[] Plus(double[] one, double[] other)
    {
        var sum = new double[other.Length];
        for (var i = 0; i < sum.Length; i++)
        {
            sum[i] = one[i] + other[i];
        }

        return sum;
    }

    private double[] LogLengthsOf(double[] bases) =>
        [.. Levels[..^1].Zip(bases, (level, own) => Math.Log((1 + own) / level.Depth)), Math.Log(deepLength)];
}
