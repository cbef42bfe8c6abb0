using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Bins;

/// <summary>From seeds to genomes, and from those to the bin of every segment: the steps of docs/binning.md.</summary>
internal static class BinFinder
{
    /// <summary>The genomes that some seeds show, and the model as they refine it.</summary>
    public static (Genomes Genomes, Model Model) GenomesOf(Seeds seeds, RunContext run) =>
        GenomesOf(Model.Of(seeds, MarkerEvidence.Of(seeds, run), run), run);

    /// <summary>The same, from the model that there is before any clusters.</summary>
    public static (Genomes Genomes, Model Model) GenomesOf(Model first, RunContext run)
    {
        var circles = SmallMolecules.Closed(first.Seeds).FindAll(circle => !first.Markers.AreOfCell(circle));
        List<int> open = [.. Enumerable.Range(0, first.Seeds.Count).Except(circles.SelectMany(circle => circle))];
        var (clusters, model) = ClusterSearch.Of(open, first, run);
        return (GenomesAmong(clusters, circles, model, run), model);
    }

    /// <summary>The place of every segment, in a bin for each genome or in a given number of bins.</summary>
    public static Placement[] PlaceSegments(Genomes genomes, Model model, int? wanted, RunContext run)
    {
        if (genomes.Bins.Count == 0)
        {
            return new Placement[model.Seeds.Profiles.Count];
        }

        // A whole molecule stays what it is. A bin that was asked for keeps a seed, so that it cannot run empty.
        var bins = wanted is { } number ? new ClusterSearch(model, run).ToNumber(genomes.Bins, number) : genomes.Bins;
        var longest = bins.Select(bin => bin.MaxBy(seed => model.Seen.Lengths[seed]));
        var staying = genomes.InMolecules.Concat(wanted is null ? [] : longest);
        return new Placer(model, genomes with { Bins = bins }, run).PlaceAll(staying);
    }

    /// <summary>
    /// Sets the accessory clusters aside, merges those of the others that are one genome, and gives each whole molecule
    /// its bin.
    /// </summary>
    private static Genomes GenomesAmong(List<List<int>> clusters, List<List<int>> circles, Model model, RunContext run)
    {
        var roles = ClusterRoles.Of(clusters, model);
        var merged = new ClusterSearch(model with { WeighsGenomes = true }, run).Merge(roles.Bins);
        List<List<int>> molecules = [.. merged.SelectMany(bin => SmallMolecules.LinearIn(bin, model)), .. circles];
        var inMolecules = molecules.SelectMany(seeds => seeds).ToHashSet();
        var others = merged.Select(bin => bin.FindAll(seed => !inMolecules.Contains(seed))).Where(bin => bin.Count > 0);
        return roles with { Bins = [.. others, .. molecules], InMolecules = inMolecules };
    }
}
