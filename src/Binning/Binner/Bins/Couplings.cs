using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Bins;

/// <summary>Another seed, and by how much a link raises the log odds that it is of the same genome.</summary>
internal readonly record struct Neighbour(int Seed, float LogOdds)
{
    /// <summary>The same from −1 to 1: the chance that the two agree, less the chance that they do not.</summary>
    public double Trust => Math.Tanh(LogOdds / 2);
}

/// <summary>What each link of the graph says of its two segments being one genome.</summary>
internal sealed class Couplings
{
    private readonly Seeds seeds;
    private readonly SegmentSet profiles;

    // By segment, its links to the solid segments of other scaffolds.
    private readonly int[] crowding;

    public Couplings(Seeds seeds)
    {
        (this.seeds, profiles) = (seeds, seeds.Profiles);
        crowding = new int[profiles.Count];
        foreach (var link in profiles.Links.Where(link => !link.IsInScaffold && IsSolid(link)))
        {
            crowding[link.First]++;
            crowding[link.Second]++;
        }

        LogOdds = Array.ConvertAll(profiles.Links, link => (float)LogOddsOf(link));
        Neighbours = Array.ConvertAll(seeds.SegmentNumbers, NeighboursOf);
    }

    /// <summary>By link. It is negative between homologs, which more often lie in two species than in one.</summary>
    public float[] LogOdds { get; }

    /// <summary>By seed, those that it is linked to, directly or through one short segment.</summary>
    public Neighbour[][] Neighbours { get; }

    private static float InSeries(float one, float other) =>
        (float)(2 * Math.Atanh(Math.Tanh(one / 2) * Math.Tanh(other / 2)));

    /// <summary>The many copies of one repeat are not independent, so each of their links counts less.</summary>
    private double LogOddsOf(SegmentLink link)
    {
        var shorter = Math.Min(profiles[link.First].Length, profiles[link.Second].Length);
        var share = 1 / Math.Sqrt(Math.Max(1, Math.Max(crowding[link.First], crowding[link.Second])));
        return link.Kind switch
        {
            LinkKind.Adjacent => Tuning.Bins.AdjacentLink,
            LinkKind.AcrossFork => Tuning.Bins.LinkAcrossFork,
            LinkKind.Branch when !IsSolid(link) =>
                Tuning.Bins.BranchLink + (Tuning.Bins.WholeBranch * Math.Min(1, link.Matched / (1.0 + shorter))),
            LinkKind.Branch => share * Tuning.Bins.BranchLink,
            LinkKind.Mates => Tuning.Bins.WeakLink,
            LinkKind.Repeat => share * Tuning.Bins.WeakLink,
            _ => shorter < Tuning.Bins.MinHomologSegment ? 0 : -share * Tuning.Bins.HomologyLink,
        };
    }

    private bool IsSolid(SegmentLink link) => profiles[link.First].IsSolid && profiles[link.Second].IsSolid;

    private Neighbour[] NeighboursOf(int segment) =>
        [
            .. Beside(segment)
                .SelectMany(near =>
                    seeds.OfSegment[near.Segment] >= 0 ? [near]
                    : near.LogOdds <= 0 || profiles.LinkEndsOf(near.Segment).Length > Tuning.Bins.MaxLinksOfFork ? []
                    : Beside(near.Segment)
                        .Where(far => far.LogOdds > 0)
                        .Select(far => far with { LogOdds = InSeries(near.LogOdds, far.LogOdds) })
                )
                .Where(end => seeds.OfSegment[end.Segment] >= 0 && end.Segment != segment && end.LogOdds != 0)
                .GroupBy(
                    end => seeds.OfSegment[end.Segment],
                    (other, ends) => new Neighbour(other, ends.Max(end => end.LogOdds))
                ),
        ];

    private IEnumerable<(int Segment, float LogOdds)> Beside(int segment) =>
        profiles
            .LinkEndsOf(segment)
            .ToArray()
            .Select(end => (profiles.Links[end / 2].Other(segment), LogOdds[end / 2]));
}
