using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Clustering;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Results;

/// <summary>Up to 15 kb of a bin, placed next to the pieces that are most like it.</summary>
/// <param name="Bin">The bin's number.</param>
/// <param name="X">Its place across.</param>
/// <param name="Y">Its place up.</param>
/// <param name="GcContent">From 0 to 1.</param>
/// <param name="Depth">That of its bases.</param>
public readonly record struct MapPoint(int Bin, double X, double Y, double GcContent, double Depth);

/// <summary>
/// A picture's worth of the bins' seeds, however many there are. Their places do not depend on their bins.
/// </summary>
internal static class CompositionMap
{
    private const int MaxPoints = 3000;

    // Log depth scatters by about a quarter, and its few axes must hold their own among many of composition.
    private const float AbundanceScale = 6;

    public static List<MapPoint> Of(Model model, int[] binOfSeeds, RunContext run)
    {
        var seeds = model.Seeds;

        // Bins take turns, each with its longest seeds first, so that small bins show too.
        var shown = Enumerable
            .Range(0, seeds.Count)
            .Where(seed => binOfSeeds[seed] > 0)
            .GroupBy(seed => binOfSeeds[seed])
            .SelectMany(bin => bin.OrderByDescending(seed => seeds[seed].Length).Index())
            .OrderBy(turn => turn.Index)
            .Take(MaxPoints)
            .Select(turn => turn.Item)
            .ToArray();
        var places = shown.Length > 0 ? NeighbourEmbedding.Of(PointsOf(model.Seen, shown), run) : [];
        return
        [
            .. shown.Zip(places, (seed, place) =>
                new MapPoint(binOfSeeds[seed], place.X, place.Y, seeds.Compositions.Gc[seed], seeds[seed].Depth)
            ),
        ];
    }

    /// <summary>
    /// Composition, depth and samples, each in about the deviations that a seed has within its genome.
    /// </summary>
    private static Points PointsOf(Observations seen, int[] seeds)
    {
        var (composition, samples) = (seen.Composition.Dimensions, seen.OverallFractions.Length);
        var points = new Points(seeds.Length, composition + samples + 1);
        var scale = (float)Math.Sqrt(seeds.Average(seed => seen.Precisions[seed]));
        foreach (var (row, seed) in seeds.Index())
        {
            var point = points[row];
            seen.Composition[seed][..composition].CopyTo(point);
            Points.Scale(point, scale);
            point[composition] = (float)(AbundanceScale * seen.Depths[seed].LogDepth);
            for (var sample = 0; sample < samples; sample++)
            {
                point[composition + 1 + sample] =
                    2 * AbundanceScale * MathF.Sqrt(2 * seen.SampleFractions[seed][sample]);
            }
        }

        return points;
    }
}
