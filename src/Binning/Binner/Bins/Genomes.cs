namespace Bwtbin.Binning.Bins;

/// <summary>The clusters of seeds that make bins, and those that bins share.</summary>
/// <param name="Bins">The core of each genome, or all of a virus or plasmid.</param>
/// <param name="Accessory">
/// Islands, prophages and a minor strain's own genes. These look like each other more than like their hosts.
/// </param>
internal sealed record Genomes(List<List<int>> Bins, List<List<int>> Accessory)
{
    /// <summary>Under the smallest free-living genome, and over nearly every phage, plasmid and organelle.</summary>
    public const double SmallGenome = 400_000;

    /// <summary>The seeds of the bins that are whole viruses or plasmids.</summary>
    public HashSet<int> InMolecules { get; init; } = [];
}
