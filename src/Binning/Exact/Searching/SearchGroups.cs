using Bwtbin.Index;

namespace Bwtbin.Binning.Searching;

/// <summary>
/// Numbers the tallies that a read counts in: its group's, and after all those, its group's in its sample.
/// </summary>
internal sealed class SearchGroups(SearchOptions options, IndexSummary index)
{
    public const int NoParent = -1;

    private readonly int groups = (options.Groups?.Count ?? 0) + 1;
    private readonly int samples = options.SplitsGroupsBySample ? index.Samples.Count : 0;

    /// <summary>How many tallies each read counts in.</summary>
    public int PerRead { get; } = options.Groups is null ? 0 : options.SplitsGroupsBySample ? 2 : 1;

    /// <summary>The first or the second tally of a read.</summary>
    public int Of(int read, int which) =>
        which == 0 ? options.Groups!.Labels[read] : checked(groups + (Of(read, 0) * samples) + index.SampleOf(read));

    public int ParentOf(int tally) => tally < groups ? NoParent : (tally - groups) / samples;

    /// <summary>The number of a tally's group, or of its sample from 1.</summary>
    public int LabelOf(int tally) => tally < groups ? tally : 1 + ((tally - groups) % samples);
}
