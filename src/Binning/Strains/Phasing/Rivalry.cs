using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Strains;

/// <summary>
/// Finds the unitigs that lie side by side, and so are of two strains. Two copies of a prophage differ at the sites
/// that they share just as such rivals do. But a place has only one rival for each other strain. So a difference does
/// not count where that many unitigs go along for longer, on both sides of it.
/// </summary>
internal static class Rivalry
{
    /// <summary>For two unitigs, in both orders, the sites at which they differ while side by side.</summary>
    /// <param name="unitigs">Those of one species.</param>
    /// <param name="strains">How many it has.</param>
    /// <param name="differences">Every site at which two unitigs differ, in both orders.</param>
    public static Dictionary<(int One, int Other), int> Conflicts(
        List<PhasedUnitig> unitigs,
        int strains,
        IEnumerable<((int One, int Other) Pair, int Site)> differences
    )
    {
        var placed = differences.Where(one => Has(one.Pair.One, one.Site) && Has(one.Pair.Other, one.Site)).ToList();
        var rivals = placed
            .GroupBy(one => one.Pair, one => unitigs[one.Pair.One].Windows[one.Site])
            .ToLookup(pair => pair.Key.One, pair => new Rival(pair.Key.Other, [.. pair.Distinct().Order()]));
        return placed
            .Where(one => HasRoom(one.Pair.One, one.Pair.Other, one.Site))
            .Where(one => HasRoom(one.Pair.Other, one.Pair.One, one.Site))
            .CountBy(one => one.Pair)
            .ToDictionary();

        bool Has(int unitig, int site) => unitigs[unitig].Windows.ContainsKey(site);

        bool HasRoom(int unitig, int other, int site)
        {
            var window = unitigs[unitig].Windows[site];
            var (left, right) = rivals[unitig].First(rival => rival.Unitig == other).Around(window);
            var sides = rivals[unitig].Select(rival => rival.Around(window));
            return sides.Count(own => Math.Min(own.Left, own.Right) > left + right) < strains - 1;
        }
    }

    /// <summary>A unitig, and in their order the windows of another in which the two differ.</summary>
    private readonly record struct Rival(int Unitig, int[] Windows)
    {
        /// <summary>How many of those lie within an island's length of a window, on each side.</summary>
        public (int Left, int Right) Around(int window)
        {
            var reach = Tuning.Strains.MaxIsland / Tuning.Strains.WindowOfLinked;
            return (Before(window) - Before(window - reach), Before(window + reach) - Before(window));
        }

        private int Before(int window) =>
            Array.BinarySearch(Windows, window) is var place && place < 0 ? ~place : place;
    }
}
