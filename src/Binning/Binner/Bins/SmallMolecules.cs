using Bwtbin.Binning.Profiles;
using Bwtbin.Binning.Scaffolds;
using Bwtbin.Index.Grouping;

namespace Bwtbin.Binning.Bins;

/// <summary>Finds the viruses and plasmids that the layout shows whole. Each is a bin, whatever it resembles.</summary>
internal static class SmallMolecules
{
    // At less depth, the flanks of a tandem repeat may have no scaffolds to show them. Most units are short, so
    // a short circle needs more.
    private const double MinDepthOfCircle = 6;
    private const double MinDepthOfUnit = 9;
    private const int LongestUnit = 10_000;

    // From this depth a real library leaves no gaps. A shorter piece may be a repeat that was cut off from its virus.
    private const double GaplessDepth = 50;
    private const double MinLengthAlone = 5000;

    /// <summary>
    /// The seeds of each closed scaffold. The unit of a tandem repeat is closed too, and so may be a stretch between
    /// two copies of a repeat; but their flanks end in them. A small scaffold that ends in one with both its ends is
    /// no flank: it is a second circle, which shares a gene with the first.
    /// </summary>
    public static List<List<int>> Circles(Seeds seeds)
    {
        var profiles = seeds.Profiles;
        var taken = new HashSet<int>();
        return
        [
            .. seeds
                .SegmentNumbers.Select(segment => profiles[segment].Circle)
                .Where(circle => circle >= 0)
                .Distinct()
                .SelectMany(circle => ClosedTogether(circle, profiles))
                .Where(scaffold => taken.Add(scaffold[0]))
                .Select(scaffold => scaffold.Select(segment => seeds.OfSegment[segment]).Where(seed => seed >= 0))
                .Select(members => members.ToList())
                .Where(members => members.Count > 0),
        ];
    }

    /// <summary>
    /// The linear molecules in a cluster that is too small for a cell: its parts that have no fork, and are too deep to
    /// end for lack of reads.
    /// </summary>
    public static IEnumerable<List<int>> LinearIn(List<int> cluster, Model model)
    {
        if (model.Seeds.LengthOf(cluster) >= Genomes.SmallGenome)
        {
            return [];
        }

        var linked = new DisjointSets(cluster.Count);
        foreach (var (place, seed) in cluster.Index())
        {
            var others = model.Couplings.Neighbours[seed].Where(link => link.LogOdds > model.Tuning.WeakLink);
            foreach (var other in others.Select(link => cluster.IndexOf(link.Seed)).Where(other => other >= 0))
            {
                linked.Union(place, other);
            }
        }

        return cluster
            .Index()
            .GroupBy(seed => linked.Find(seed.Index), seed => seed.Item, (_, part) => part.ToList())
            .Where(part => model.Seeds.LengthOf(part) >= MinLengthAlone && part.TrueForAll(IsDeepAndUnbranched));

        bool IsDeepAndUnbranched(int seed) =>
            model.Seeds[seed].Depth >= GaplessDepth
            && !Linked(model.Seeds.SegmentNumbers[seed], model.Seeds.Profiles, LinkKind.AcrossFork, LinkKind.Branch)
                .Any(other => model.Seeds.Profiles[other].IsSolid);
    }

    /// <summary>A circle and all scaffolds that forks connect it with; or nothing, if one has a loose end.</summary>
    private static List<List<int>> ClosedTogether(int circle, SegmentProfiles profiles)
    {
        List<List<int>> scaffolds = [profiles.ScaffoldOf(circle)];
        var reached = scaffolds[0].ToHashSet();
        for (var i = 0; i < scaffolds.Count; i++)
        {
            if (!IsSmallCircle(scaffolds[i], profiles))
            {
                return [];
            }

            var entrants = scaffolds[i].SelectMany(segment => Linked(segment, profiles, LinkKind.Branch));
            foreach (var other in entrants.Where(other => profiles[other].IsSolid && !reached.Contains(other)))
            {
                scaffolds.Add(profiles.ScaffoldOf(other));
                reached.UnionWith(scaffolds[^1]);
            }
        }

        return scaffolds;
    }

    /// <summary>
    /// A large circle may be one chromosome of several. An open scaffold of one segment cannot show which of its ends a
    /// link is at.
    /// </summary>
    private static bool IsSmallCircle(List<int> scaffold, SegmentProfiles profiles)
    {
        var length = scaffold.Sum(segment => (double)profiles[segment].Length);
        var depth = scaffold.Sum(segment => (double)profiles[segment].Bases) / length;
        return length < Genomes.SmallGenome
            && depth >= (length > LongestUnit ? MinDepthOfCircle : MinDepthOfUnit)
            && (
                profiles[scaffold[0]].Circle >= 0
                || (scaffold.Count > 1 && LeadsIntoCircle(scaffold[0]) && LeadsIntoCircle(scaffold[^1]))
            );

        bool LeadsIntoCircle(int end) =>
            Linked(end, profiles, LinkKind.Branch, LinkKind.Mates).Any(other => profiles[other].Circle >= 0);
    }

    private static IEnumerable<int> Linked(int segment, SegmentProfiles profiles, params LinkKind[] kinds) =>
        profiles.LinksOf(segment).Where(link => kinds.Contains(link.Kind)).Select(link => link.Other(segment));
}
