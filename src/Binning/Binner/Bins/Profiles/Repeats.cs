using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Bins;

/// <summary>
/// Says what a repeat is: a segment at a fork that is either too short to be more than the shared sequence, or far
/// deeper than its flanks. Its reads may come from several places, and from several genomes.
/// </summary>
internal static class Repeats
{
    public static bool Include(SegmentSet profiles, int segment) =>
        profiles.IsAtFork(segment)
        && (profiles[segment].Length < Tuning.Bins.MinOwnLength || IsDeep(profiles, segment));

    private static bool IsDeep(SegmentSet profiles, int segment)
    {
        var flanks = profiles
            .LinksOf(segment)
            .Where(link => link.Kind is LinkKind.Adjacent or LinkKind.AcrossFork or LinkKind.Branch)
            .Select(link => profiles[link.Other(segment)])
            .Where(flank => flank.Length >= Tuning.Bins.MinOwnLength)
            .ToList();
        return flanks.Count > 0
            && profiles[segment].Depth >= Tuning.Bins.MinCopiesOfRepeat * flanks.Average(flank => flank.Depth);
    }
}
