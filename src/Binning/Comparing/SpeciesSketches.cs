namespace Bwtbin.Binning.Comparing;

/// <summary>
/// The pooled sketches of each species' bins. A new bin is compared with their average, so that foreign sequence in one
/// of them counts for little, and two halves of a genome count as one whole.
/// </summary>
internal sealed class SpeciesSketches
{
    // For each hash, the species that have it, and in how many of their bins.
    private readonly Dictionary<ulong, (int Species, int Bins)[]> holders = [];

    // For each species, the hashes in its first sketch and in all of them.
    private readonly List<(int First, long All)> sizes = [];

    /// <summary>
    /// Adds a bin to a species, or with the next number founds one. A species' largest bin comes first.
    /// </summary>
    public void Add(int species, ulong[] sketch)
    {
        if (species == sizes.Count)
        {
            sizes.Add((sketch.Length, 0));
        }

        sizes[species] = (sizes[species].First, sizes[species].All + sketch.Length);
        foreach (var hash in sketch)
        {
            var known = holders.GetValueOrDefault(hash, []);
            var place = Array.FindIndex(known, holder => holder.Species == species);
            if (place >= 0)
            {
                known[place].Bins++;
            }
            else
            {
                holders[hash] = [.. known, (species, 1)];
            }
        }
    }

    /// <summary>The species that has most of a sketch, and how many hashes one whole genome of it shares.</summary>
    public (int Species, double Shared) Closest(ulong[] sketch) =>
        sketch
            .SelectMany(hash => holders.GetValueOrDefault(hash, []))
            .AggregateBy(holder => holder.Species, 0L, (sum, holder) => sum + holder.Bins)
            .Select(sum => (Species: sum.Key, Shared: Math.Min(sketch.Length, sum.Value / GenomesOf(sum.Key))))
            .OrderByDescending(match => match.Shared)
            .ThenBy(match => match.Species)
            .FirstOrDefault();

    private double GenomesOf(int species) =>
        Math.Max(1, (double)sizes[species].All / Math.Max(1, sizes[species].First));
}
