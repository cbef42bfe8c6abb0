namespace Bwtbin.Binning.Bins;

/// <summary>The clusters that make bins, and those that are parts of them.</summary>
internal sealed record Genomes(List<BinModel> Bins, List<GenomePart> Parts);

/// <summary>Islands, repeats or a strain's own genes, and the chance that one of them belongs to each bin.</summary>
/// <param name="Model">What they look like.</param>
/// <param name="Owners">What these chances leave belongs to no bin.</param>
internal sealed record GenomePart(BinModel Model, (int Bin, double Chance)[] Owners);
