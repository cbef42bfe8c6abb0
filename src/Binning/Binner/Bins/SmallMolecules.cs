using Bwtbin.Binning.Matches;
using Bwtbin.Binning.Profiles;
using Bwtbin.Binning.Scaffolds;
using Bwtbin.Index.Grouping;

namespace Bwtbin.Binning.Bins;

/// <summary>Viruses, plasmids and organelles: small, deep parts of the graph that are linked to nothing else.</summary>
internal sealed class SmallMolecules
{
    private const double MaxLength = 250_000;

    // From the first depth a genome has few gaps (Lander and Waterman 1988). Real libraries of short reads still have
    // some, until the second.
    private const double MinDepth = 15;
    private const double GaplessDepth = 50;

    // A piece shorter than this may be a repeat that was cut off from its virus.
    private const double MinLengthAlone = 5000;

    private readonly Seeds seeds;
    private readonly HashSet<int> members;

    public SmallMolecules(Seeds seeds)
    {
        this.seeds = seeds;
        var components = new DisjointSets(seeds.Profiles.Count);
        foreach (
            var link in seeds.Profiles.Graph.Links.Where(link => link.Kind is not (LinkKind.Homology or LinkKind.Mates))
        )
        {
            components.Union(link.First, link.Second);
        }

        All =
        [
            .. Enumerable
                .Range(0, seeds.Count)
                .GroupBy(seed => components.Find(seeds.SegmentNumbers[seed]))
                .Select(component => component.ToList())
                .Where(component => seeds.LengthOf(component) < MaxLength && DepthOf(component) >= MinDepth),
        ];
        members = [.. All.SelectMany(molecule => molecule)];
    }

    /// <summary>The seeds of each.</summary>
    public List<List<int>> All { get; }

    public bool Contains(int seed) => members.Contains(seed);

    /// <summary>A cluster too small for a cell's genome is as many as it has whole molecules, however alike.</summary>
    public IEnumerable<List<int>> Separate(List<int> cluster)
    {
        if (seeds.LengthOf(cluster) >= GenomeCheck.SmallGenome)
        {
            return [cluster];
        }

        var own = cluster.ToHashSet();
        var whole = All.FindAll(molecule => own.IsSupersetOf(molecule) && IsWhole(molecule));
        return whole.Append([.. cluster.Except(whole.SelectMany(molecule => molecule))]).Where(part => part.Count > 0);
    }

    private double BasesOf(List<int> molecule) => molecule.Sum(seed => (double)seeds[seed].Bases);

    private double DepthOf(List<int> molecule) => BasesOf(molecule) / seeds.LengthOf(molecule);

    private bool IsWhole(List<int> molecule)
    {
        var reads = molecule.Sum(seed => seeds.Profiles.ReadsIn(seeds.SegmentNumbers[seed]));
        return seeds.LengthOf(molecule) >= MinLengthAlone
            && (DepthOf(molecule) >= GaplessDepth || ReadKind.IsLong(BasesOf(molecule) / reads));
    }
}
