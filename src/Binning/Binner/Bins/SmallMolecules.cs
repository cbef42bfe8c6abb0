using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Grouping;

namespace Bwtbin.Binning.Bins;

/// <summary>Finds the viruses and plasmids that the layout shows whole. Each is a bin, whatever it resembles.</summary>
internal static class SmallMolecules
{
    /// <summary>
    /// The seeds of each closed scaffold that is a molecule. A small scaffold that ends in one with both its ends is no
    /// flank: it is a second circle, which shares a gene with the first. A large one may be one chromosome of several.
    /// </summary>
    public static List<List<int>> Closed(Seeds seeds)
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
            var others = model.Couplings.Neighbours[seed].Where(link => link.LogOdds > Tuning.Bins.WeakLink);
            foreach (var other in others.Select(link => cluster.IndexOf(link.Seed)).Where(other => other >= 0))
            {
                linked.Union(place, other);
            }
        }

        return cluster
            .Index()
            .GroupBy(seed => linked.Find(seed.Index), seed => seed.Item, (_, part) => part.ToList())
            .Where(part =>
                model.Seeds.LengthOf(part) >= Tuning.Bins.MinLengthAlone && part.TrueForAll(IsDeepAndUnbranched)
            );

        bool IsDeepAndUnbranched(int seed) =>
            model.Seeds[seed].Depth >= Tuning.Bins.GaplessDepth
            && !Linked(model.Seeds.SegmentNumbers[seed], model.Seeds.Profiles, LinkKind.AcrossFork, LinkKind.Branch)
                .Any(other => model.Seeds.Profiles[other].IsSolid);
    }

    /// <summary>A circle and all scaffolds that forks connect it with; or nothing, if one has a loose end.</summary>
    private static List<List<int>> ClosedTogether(int circle, SegmentSet profiles)
    {
        List<List<int>> scaffolds = [profiles.ScaffoldOf(circle)];
        var reached = scaffolds[0].ToHashSet();
        for (var i = 0; i < scaffolds.Count; i++)
        {
            var turn = CoverageOf(scaffolds[i], profiles);
            if (
                !IsClosed(scaffolds[i], profiles)
                || turn.Length >= Genomes.SmallGenome
                || !Circles.IsMolecule(turn, [])
            )
            {
                return [];
            }

            var entrants = scaffolds[i]
                .SelectMany(segment =>
                    Linked(segment, profiles, LinkKind.Branch).Concat(SharingARepeat(segment, profiles))
                );
            foreach (var other in entrants.Where(other => profiles[other].IsSolid && !reached.Contains(other)))
            {
                var branch = profiles.ScaffoldOf(other);
                reached.UnionWith(branch);
                if (IsClosed(branch, profiles) || Circles.MayBeFlank(turn, CoverageOf(branch, profiles)))
                {
                    scaffolds.Add(branch);
                }
            }
        }

        return scaffolds;
    }

    /// <summary>A repeat that no pair spans may have led the layout out of a chromosome and round.</summary>
    private static IEnumerable<int> SharingARepeat(int segment, SegmentSet profiles) =>
        from link in profiles.LinksOf(segment)
        where link.Kind == LinkKind.Repeat && link.Matched >= profiles.Insert
        select link.Other(segment);

    private static Coverage CoverageOf(List<int> scaffold, SegmentSet profiles)
    {
        var length = scaffold.Sum(segment => (double)profiles[segment].Length);
        return new Coverage(length, scaffold.Sum(segment => (double)profiles[segment].Bases) / length);
    }

    /// <summary>An open scaffold of one segment cannot show which of its ends a link is at.</summary>
    private static bool IsClosed(List<int> scaffold, SegmentSet profiles)
    {
        return profiles[scaffold[0]].Circle >= 0
            || (scaffold.Count > 1 && LeadsIntoCircle(scaffold[0]) && LeadsIntoCircle(scaffold[^1]));

        bool LeadsIntoCircle(int end) =>
            Linked(end, profiles, LinkKind.Branch, LinkKind.Mates).Any(other => profiles[other].Circle >= 0);
    }

    private static IEnumerable<int> Linked(int segment, SegmentSet profiles, params LinkKind[] kinds) =>
        profiles.LinksOf(segment).Where(link => kinds.Contains(link.Kind)).Select(link => link.Other(segment));
}
