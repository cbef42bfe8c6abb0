namespace Bwtbin.Binning.Comparing;

/// <summary>
/// The sketches of each species' first few bins. A new bin is compared with their average, so that foreign sequence in
/// one of them counts for little, and two halves of a genome count as one whole.
/// </summary>
internal sealed class SpeciesSketches
{
    private const int MaxBins = 5;

    // So much of a bin must align, lest a shared plasmid or some contamination join two species.
    private const double MinAligned = 0.15;

    // A bin is compared in full with the few species that have most of its hashes. Of a large sketch, the table has
    // only one hash in so many.
    private const int MaxCandidates = 4;
    private const int LargeSketch = 1500;
    private const uint Thinning = 8;

    // By species; each is sorted.
    private readonly List<List<uint[]>> sketches = [];
    private readonly Dictionary<uint, int[]> holders = [];

    /// <summary>
    /// Adds a bin to a species, or with the next number founds one. A species' largest bin comes first.
    /// </summary>
    public void Add(int species, uint[] sketch)
    {
        sketches.AddRange(species == sketches.Count ? [[]] : []);
        if (sketches[species].Count < MaxBins)
        {
            sketches[species].Add([.. sketch.Order()]);
            foreach (var hash in sketch.Where(own => own % Thinning == 0 || sketch.Length < LargeSketch))
            {
                var known = holders.GetValueOrDefault(hash, []);
                holders[hash] = known.Contains(species) ? known : [.. known, species];
            }
        }
    }

    /// <summary>The species that shares most with a sketch, among those that reach some identity with it.</summary>
    public (int Species, double Identity)? Closest(uint[] sketch, bool isInOrder, double minIdentity) =>
        sketch
            .SelectMany(hash => holders.GetValueOrDefault(hash, []))
            .CountBy(species => species)
            .OrderBy(own => (-own.Value * (sketches[own.Key][0].Length < LargeSketch ? 1 : Thinning), own.Key))
            .Take(MaxCandidates)
            .Select(own => Compare(sketch, isInOrder, own.Key))
            .Where(own => own.Identity >= minIdentity)
            .OrderByDescending(own => own.Shared)
            .Select(own => ((int, double)?)(own.Species, own.Identity))
            .FirstOrDefault();

    /// <summary>
    /// The identity is that with the first bin that aligns, so no chain of bins joins two species. A sketch of reads
    /// has no order, and all of it is taken to align.
    /// </summary>
    private (int Species, double Identity, double Shared) Compare(uint[] sketch, bool isInOrder, int species)
    {
        var all = sketches[species]
            .ConvertAll(other =>
                SharedKmers.Of(
                    Enumerable.Range(0, sketch.Length).Where(i => other.AsSpan().BinarySearch(sketch[i]) >= 0)
                )
            );
        var shared =
            all.Sum(own => own.Shared)
            / Math.Max(1, sketches[species].Sum(own => (double)own.Length) / Math.Max(1, sketches[species][0].Length));
        var first = all.Find(own => own.Steps >= SharedKmers.MinSteps && own.Aligned >= MinAligned * sketch.Length);
        var identity = isInOrder
            ? first.IdentityAt(BinSketches.K)
            : Math.Pow(Math.Min(1, shared / sketch.Length), 1.0 / BinSketches.K);
        return (species, first.Steps > 0 ? identity : -1, shared);
    }
}
