using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Strains;

/// <summary>A strain that has been found.</summary>
/// <param name="Depths">By sample.</param>
/// <param name="Resolved">The fraction of the sites between the bin's strains at which its base is known.</param>
/// <param name="Drafts">Its part of the graph, which is yet to be resolved.</param>
internal sealed record FoundStrain(double[] Depths, double Resolved, IEnumerable<DraftContig> Drafts)
{
    public double Depth => Depths.Sum();

    /// <summary>Its genome, once that is assembled.</summary>
    public List<DraftContig> Contigs { get; init; } = [];

    /// <summary>How sure the bin of each of those contigs is.</summary>
    public List<Placement> Places { get; init; } = [];
}

/// <summary>A bin in which several strains have been found.</summary>
/// <param name="Bin">Its number.</param>
/// <param name="Strains">As <see cref="ReadStrains"/> numbers them.</param>
internal sealed record Species(int Bin, List<FoundStrain> Strains)
{
    /// <summary>The drafts whose strain is not known.</summary>
    public List<DraftContig> Unphased { get; init; } = [];

    /// <summary>Those that lie deep enough for a genome, by falling depth.</summary>
    public List<FoundStrain> Deep =>
        [
            .. Strains
                .Where(strain => strain.Depth >= Tuning.Strains.MinDepthOfStrain)
                .OrderByDescending(strain => strain.Depth),
        ];

    /// <summary>Whether those are several, and are known well enough to be assembled apart.</summary>
    public bool IsResolved =>
        Deep is { Count: > 1 } deep && deep.Average(strain => strain.Resolved) >= Tuning.Strains.MinResolved;
}

/// <summary>The strains of all bins.</summary>
/// <param name="Species">The bins that have several.</param>
/// <param name="OfReads">By read, its strain's place among the deep ones, from 1; or 0 if it does not tell.</param>
internal sealed record StrainSet(List<Species> Species, byte[] OfReads);
