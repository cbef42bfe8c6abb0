using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Profiles;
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

    public static List<MapPoint> Of(Seeds seeds, Lazy<FeatureSpace> space, int[] binOfSeeds, RunContext run)
    {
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
        var places = shown.Length > 0 ? NeighbourEmbedding.Of(space.Value.Points.Select(shown), run) : [];
        return
        [
            .. shown.Zip(places, (seed, place) =>
                new MapPoint(binOfSeeds[seed], place.X, place.Y, seeds.Gc[seed], seeds[seed].Depth)
            ),
        ];
    }
}
