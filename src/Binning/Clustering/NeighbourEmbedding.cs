using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Bwtbin.Index;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Clustering;

/// <summary>
/// Lays points out in a plane as LargeVis and UMAP do: each is drawn to its nearest neighbours, and pushed from a few
/// others at random. Clusters come out as clouds; the distances between those mean little. It takes quadratic time.
/// </summary>
internal static class NeighbourEmbedding
{
    private const int Neighbours = 8;
    private const int Epochs = 250;
    private const int PushesPerPull = 3;
    private const double MaxStep = 2;
    private const double StartingSpread = 20;

    // Keeps the push between two points that coincide finite.
    private const double Softening = 0.05;

    public static (double X, double Y)[] Of(Points points, RunContext run)
    {
        var nearest = new int[points.Count][];
        run.For(points.Count, point => nearest[point] = NearestTo(point, points));
        var random = new SplitMix(1);
        var places = Start(points, random);
        for (var epoch = 0; epoch < Epochs; epoch++)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            var rate = 1 - ((double)epoch / Epochs);
            for (var point = 0; point < points.Count; point++)
            {
                foreach (var neighbour in nearest[point])
                {
                    Move(ref places[point], places[neighbour], rate, isPull: true);
                    Move(ref places[neighbour], places[point], rate, isPull: true);
                    for (var push = 0; push < PushesPerPull; push++)
                    {
                        Move(ref places[point], places[random.Next(points.Count)], rate, isPull: false);
                    }
                }
            }
        }

        return places;
    }

    private static int[] NearestTo(int point, Points points)
    {
        var nearest = new List<(float Distance, int Point)>();
        for (var other = 0; other < points.Count; other++)
        {
            var distance = Points.SquaredDistance(points[point], points[other]);
            if (other != point && (nearest.Count < Neighbours || distance < nearest[^1].Distance))
            {
                nearest.Insert(~nearest.BinarySearch((distance, other)), (distance, other));
                CollectionsMarshal.SetCount(nearest, Math.Min(Neighbours, nearest.Count));
            }
        }

        return [.. nearest.Select(neighbour => neighbour.Point)];
    }

    /// <summary>A projection on two random directions, in which the points of one cluster start together.</summary>
    private static (double X, double Y)[] Start(Points points, SplitMix random)
    {
        var (across, up) = (Projection(), Projection());
        return [.. across.Zip(up)];

        IEnumerable<double> Projection()
        {
            float[] direction = [.. points[0].ToArray().Select(_ => (float)(random.NextDouble() - 0.5))];
            var positions = Enumerable
                .Range(0, points.Count)
                .Select(i => (double)Points.Dot(points[i], direction))
                .ToList();
            var range = positions.Max() - positions.Min() + float.Epsilon;
            return positions.Select(position => StartingSpread * position / range);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Move(ref (double X, double Y) place, (double X, double Y) other, double rate, bool isPull)
    {
        var (x, y) = (place.X - other.X, place.Y - other.Y);
        var square = (x * x) + (y * y);
        var force = (isPull ? -1 : 1 / (Softening + square)) / (1 + square);
        place.X += rate * Math.Clamp(force * x, -MaxStep, MaxStep);
        place.Y += rate * Math.Clamp(force * y, -MaxStep, MaxStep);
    }
}
