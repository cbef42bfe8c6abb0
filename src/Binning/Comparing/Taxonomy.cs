using System.Text.RegularExpressions;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Tables;

namespace Bwtbin.Binning.Comparing;

/// <summary>The lineages of genomes, from GTDB's table of them or from the summaries of GTDB-Tk.</summary>
public sealed partial class Taxonomy
{
    // Below this identity, a genome is not known to be of its reference's genus.
    private const double OfGenus = 0.85;

    private const string Prefixes = "dpcofgs";

    private readonly Dictionary<string, string> lineages = [];

    /// <summary>
    /// Reads tables whose rows start with a genome's name, and have a cell such as <c>d__Bacteria;p__…</c>.
    /// </summary>
    /// <exception cref="InvalidInputException">A table has no such row.</exception>
    public Taxonomy(IEnumerable<string> paths, RunContext run)
    {
        var shared = new Dictionary<string, string>();
        foreach (var path in paths)
        {
            using var lines = new SheetLines(path, run.Warn);
            var hasAny = false;
            while (lines.Take() is { } line)
            {
                var cells = Array.ConvertAll(
                    line.Split(line.Contains('\t', StringComparison.Ordinal) ? '\t' : ','),
                    cell => cell.Trim().Trim('"')
                );
                if (
                    cells.Skip(1).FirstOrDefault(cell => cell.StartsWith("d__", StringComparison.Ordinal)) is
                    { } lineage
                )
                {
                    (hasAny, lineage) = (true, shared.TryAdd(lineage, lineage) ? lineage : shared[lineage]);
                    Array.ForEach(KeysOf(cells[0]), key => lineages.TryAdd(key, lineage));
                }
            }

            if (!hasAny)
            {
                throw new InvalidInputException(
                    $"{path} has no lineage such as d__Bacteria;p__Bacillota. "
                        + "Give GTDB's bac120_taxonomy.tsv, or a summary from GTDB-Tk."
                );
            }
        }
    }

    /// <summary>The seven ranks, as phyloseq's users name them.</summary>
    public static IReadOnlyList<string> Ranks { get; } =
    ["domain", "phylum", "class", "order", "family", "genus", "species"];

    /// <summary>
    /// A genome's taxon at each rank, which is empty where it is not known; or null if no table has it.
    /// </summary>
    /// <param name="name">Its name, which may hold an assembly's accession.</param>
    /// <param name="identity">
    /// That of a bin with it. The lowest ranks are left out of a mere relative's lineage.
    /// </param>
    public IReadOnlyList<string>? Of(string name, double identity = 1)
    {
        var known = Ranks.Count - (identity >= BinMatcher.SpeciesIdentity ? 0 : identity >= OfGenus ? 1 : 2);
        var taxa = KeysOf(name)
            .Select(lineages.GetValueOrDefault)
            .OfType<string>()
            .FirstOrDefault()
            ?.Split(';', StringSplitOptions.TrimEntries);
        return taxa is null
            ? null
            :
            [
                .. Prefixes.Select(
                    (prefix, rank) =>
                        rank < known
                            ? Array.Find(taxa, own => own.StartsWith($"{prefix}__", StringComparison.Ordinal))?[3..]
                                ?? ""
                            : ""
                ),
            ];
    }

    /// <summary>A lineage as GTDB writes it.</summary>
    public static string TextOf(IReadOnlyList<string> taxa) =>
        string.Join(';', Prefixes.Zip(taxa, (prefix, taxon) => $"{prefix}__{taxon}"));

    /// <summary>GenBank and RefSeq give an assembly the same number, whatever its version.</summary>
    private static string[] KeysOf(string name) =>
        Accession().Match(name) is { Success: true } found ? [name, $"GC?_{found.Groups[1].Value}"] : [name];

    [GeneratedRegex(@"GC[AF]_(\d{9})")]
    private static partial Regex Accession();
}
