using Bwtbin.Binning.Scaffolds;

namespace Bwtbin.Binning.Profiles;

/// <summary>
/// Says what a repeat is: a segment at a fork that is either too short to be more than the shared sequence, or far
/// deeper than its flanks. Its reads may come from several places, and from several genomes.
/// </summary>
internal static class Repeats
{
    // A shorter segment at a fork is mostly the shared sequence, or a gene between two copies of it.
    private const int MinOwnLength = 1500;

    // Beside the gaps of a minor strain, or a flank at the terminus, a single copy may be twice as deep.
    private const double MinCopies = 2.5;

    public static bool Include(SegmentProfiles profiles, int segment) =>
        profiles.IsAtFork(segment) && (profiles[segment].Length < MinOwnLength || IsDeep(profiles, segment));

    private static bool IsDeep(SegmentProfiles profiles, int segment)
    {
        var flanks = profiles
            .LinksOf(segment)
            .Where(link => link.Kind is LinkKind.Adjacent or LinkKind.AcrossFork or LinkKind.Branch)
            .Select(link => profiles[link.Other(segment)])
            .Where(flank => flank.Length >= MinOwnLength)
            .ToList();
        return flanks.Count > 0 && profiles[segment].Depth >= MinCopies * flanks.Average(flank => flank.Depth);
    }
}
