using Bwtbin.Binning.Comparing;
using Bwtbin.Binning.Searching;
using Bwtbin.Cli.Terminal;

namespace Bwtbin.Cli.Outputs;

/// <summary>What the bins are called. Each list is by bin, and is null unless it was asked for.</summary>
/// <param name="References">Their closest references.</param>
/// <param name="Lineages">Their taxa at each rank.</param>
internal sealed record BinLabels(IReadOnlyList<BinName?>? References, IReadOnlyList<IReadOnlyList<string>?>? Lineages)
{
    /// <summary>The lowest taxon that is known.</summary>
    public static string? TaxonOf(IReadOnlyList<string>? lineage) => lineage?.LastOrDefault(taxon => taxon.Length > 0);

    /// <summary>A cell for each rank, as R reads them.</summary>
    public static IEnumerable<string> CellsOf(IReadOnlyList<string>? lineage) =>
        Taxonomy.Ranks.Select((_, rank) => lineage?[rank] is { Length: > 0 } taxon ? Text.Unquoted(taxon) : "NA");

    /// <summary>A bin's taxon, or else its reference.</summary>
    public string? NameOf(int bin) => TaxonOf(Lineages?[bin - 1]) ?? References?[bin - 1]?.Reference;
}
