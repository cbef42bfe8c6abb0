using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;
using MathNet.Numerics.LinearAlgebra;

namespace Bwtbin.Binning.Bins;

/// <summary>
/// Turns k-mer frequencies into points that scatter equally in every direction within one genome. So the directions in
/// which genes differ count little, and those in which only genomes differ count much.
/// </summary>
internal sealed class Whitening
{
    // The covariance within seeds.
    private readonly Matrix<double> ofWindows;
    private readonly Points rows;

    /// <summary>From frequencies of a genome less others of it, each times the root of its precision.</summary>
    private Whitening(Points differences, Matrix<double> earlier, bool isOfWindows, RunContext run)
    {
        var size = differences.Dimensions;
        var products = new Points(size, size);
        run.For(size, row =>
        {
            for (var i = 0; i < differences.Count; i++)
            {
                Points.AddScaled(products[row], differences[i], differences[i][row]);
            }
        });
        var prior = Tuning.Bins.PriorPerDimension * size;
        var covariance = Matrix<double>.Build.Dense(size, size, (row, column) =>
            (products[Math.Min(row, column)][Math.Max(row, column)] + (prior * earlier[row, column]))
            / (differences.Count + prior)
        );
        ofWindows = isOfWindows ? covariance : earlier;
        rows = new Points(size, size);
        foreach (var (row, column, value) in covariance.Cholesky().Factor.Inverse().EnumerateIndexed())
        {
            rows[row][column] = (float)value;
        }
    }

    /// <summary>By how windows differ from their seeds. That needs no bins, but misses what varies slowly.</summary>
    public static Whitening OfWindows(Seeds seeds, RunContext run)
    {
        var counted = seeds.Compositions.Counted;
        var stride = 1 + (int)(counted.Sum() / Tuning.Bins.WindowLength / Tuning.Bins.MaxDifferences);
        var windows = Enumerable
            .Range(0, seeds.Count)
            .Where(seed => counted[seed] >= 2 * Tuning.Bins.WindowLength)
            .SelectMany(
                seed => Enumerable.Range(0, (int)counted[seed] / Tuning.Bins.WindowLength),
                (seed, i) => (seed, i)
            )
            .Where((_, i) => i % stride == 0)
            .ToList();
        var size = Compositions.Kmers.Count;
        var differences = new Points(windows.Count, size);
        run.ForEach(windows.Count, row =>
        {
            var (seed, place) = windows[row];
            var window = new Interval(place * Tuning.Bins.WindowLength, (place + 1) * Tuning.Bins.WindowLength);
            seeds.Profiles.CountKmers(
                seeds.SegmentNumbers[seed],
                Compositions.Kmers,
                differences[row],
                window
            );
            var own = Compositions.ToFrequencies(differences[row]).Counted;
            Points.AddScaled(differences[row], seeds.Compositions.Frequencies[seed], -1);
            Points.Scale(differences[row], (float)Math.Sqrt(own * counted[seed] / (counted[seed] - own)));
        });
        return new Whitening(differences, Matrix<double>.Build.DenseIdentity(size), isOfWindows: true, run);
    }

    /// <summary>The same, refined by how seeds of some precisions differ from the centres of their clusters.</summary>
    public Whitening With(Seeds seeds, IEnumerable<List<int>> clusters, double[] precisions, RunContext run)
    {
        var stride = 1 + (seeds.Count / Tuning.Bins.MaxDifferences);
        var frequencies = seeds.Compositions.Frequencies;
        var sampled = (
            from cluster in clusters
            where cluster.Count > 1
            let centre = frequencies.Mean(cluster, precisions)
            from seed in cluster
            where seed % stride == 0
            select (Seed: seed, Centre: centre, Precision: precisions[seed] * cluster.Count / (cluster.Count - 1))
        ).ToList();
        var differences = frequencies.Select(sampled.ConvertAll(one => one.Seed));
        foreach (var (row, (_, centre, precision)) in sampled.Index())
        {
            Points.AddScaled(differences[row], centre, -1);
            Points.Scale(differences[row], (float)Math.Sqrt(precision));
        }

        return new Whitening(differences, ofWindows, isOfWindows: false, run);
    }

    public Points Of(Points frequencies, RunContext run)
    {
        var points = new Points(frequencies.Count, rows.Count);
        run.ForEach(points.Count, row =>
        {
            var point = points[row];
            for (var axis = 0; axis < rows.Count; axis++)
            {
                // The matrix is triangular.
                point[axis] = Points.Dot(rows[axis][..Points.Padded(axis + 1)], frequencies[row]);
            }
        });
        return points;
    }
}
