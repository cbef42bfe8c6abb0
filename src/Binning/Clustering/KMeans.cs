using Bwtbin.Index;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Clustering;

/// <summary>Weighted k-means: k-means++ seeding (Arthur and Vassilvitskii 2007), then Lloyd's iterations.</summary>
internal sealed class KMeans
{
    private const int MaxIterations = 100;

    private readonly Points points;
    private readonly double[] weights;

    private KMeans(Points points, double[] weights, int k)
    {
        this.points = points;
        this.weights = weights;
        Centres = new Points(k, points.Dimensions);
        Clusters = new int[points.Count];
    }

    public Points Centres { get; }

    /// <summary>Each point's nearest centre.</summary>
    public int[] Clusters { get; }

    /// <summary>The weighted sum of the squared distances to those centres.</summary>
    public double Scatter { get; private set; }

    /// <summary>The tightest of several runs, with at most as many centres as there are points.</summary>
    public static KMeans Best(Points points, double[] weights, int k, int restarts, int seed, RunContext run)
    {
        var runs = new KMeans[restarts];
        run.For(restarts, restart =>
            runs[restart] = Run(points, weights, k, SplitMix.For(seed, restart), run.Cancellation)
        );
        return runs.MinBy(result => result.Scatter)!;
    }

    public static KMeans Run(Points points, double[] weights, int k, SplitMix random, CancellationToken cancellation)
    {
        var means = new KMeans(points, weights, Math.Min(k, points.Count));
        means.Seed(random);
        means.Assign();
        for (var (iteration, changed) = (0, true); iteration < MaxIterations && changed; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            means.MoveCentres();
            changed = means.Assign();
        }

        return means;
    }

    /// <summary>
    /// The weighted mean of 1 − a/b, where a and b are a point's distances to its nearest and second nearest centres.
    /// </summary>
    public double Silhouette()
    {
        double sum = 0;
        for (var point = 0; point < points.Count; point++)
        {
            var (_, nearest, second) = Nearest(point);
            sum += second > 0 ? weights[point] * (1 - Math.Sqrt(nearest / second)) : 0;
        }

        return sum / weights.Sum();
    }

    /// <summary>b/(a + b) for a point: a half on the border between two clusters, and 1 at a centre.</summary>
    public float Margin(int point) =>
        Nearest(point) is (_, var nearest, > 0 and var second) ? (float)(1 / (1 + Math.Sqrt(nearest / second))) : 1;

    private void Seed(SplitMix random)
    {
        var chances = (double[])weights.Clone();
        for (var centre = 0; centre < Centres.Count; centre++)
        {
            points[random.NextWeighted(chances)].CopyTo(Centres[centre]);
            for (var point = 0; point < points.Count; point++)
            {
                var chance = weights[point] * Points.SquaredDistance(points[point], Centres[centre]);
                chances[point] = centre == 0 ? chance : Math.Min(chances[point], chance);
            }
        }
    }

    private (int Centre, float Distance, float SecondDistance) Nearest(int point)
    {
        var best = (Centre: 0, Distance: float.MaxValue, SecondDistance: float.MaxValue);
        var coordinates = points[point];
        for (var centre = 0; centre < Centres.Count; centre++)
        {
            var distance = Points.SquaredDistance(coordinates, Centres[centre]);
            if (distance < best.SecondDistance)
            {
                best =
                    distance < best.Distance
                        ? (centre, distance, best.Distance)
                        : (best.Centre, best.Distance, distance);
            }
        }

        return best;
    }

    private bool Assign()
    {
        var changed = false;
        Scatter = 0;
        for (var point = 0; point < points.Count; point++)
        {
            var (centre, distance, _) = Nearest(point);
            changed |= Clusters[point] != centre;
            Clusters[point] = centre;
            Scatter += weights[point] * distance;
        }

        return changed;
    }

    // A centre that has lost all its points stays where it is.
    private void MoveCentres()
    {
        var masses = new double[Centres.Count];
        for (var point = 0; point < points.Count; point++)
        {
            masses[Clusters[point]] += weights[point];
        }

        for (var centre = 0; centre < Centres.Count; centre++)
        {
            Points.Scale(Centres[centre], masses[centre] > 0 ? 0 : 1);
        }

        for (var point = 0; point < points.Count; point++)
        {
            Points.AddScaled(
                Centres[Clusters[point]],
                points[point],
                (float)(weights[point] / masses[Clusters[point]])
            );
        }
    }
}
