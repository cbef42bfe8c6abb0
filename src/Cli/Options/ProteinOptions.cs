using System.CommandLine;
using Bwtbin.Binning.Markers;
using Bwtbin.Cli.Outputs;
using Bwtbin.Cli.Terminal;
using Bwtbin.ProteinCluster.Searching;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Cli.Options;

/// <summary>
/// The options with which <c>search</c> looks for proteins in the contigs, and the table that they give.
/// </summary>
internal sealed class ProteinOptions
{
    private readonly Option<string?> evalue = Decimals.Option(
        "--evalue",
        $"With --proteins: the highest E-value of a hit. [default: {ProteinSearch.DefaultMaxEvalue:0e0}]"
    );

    public Option<string[]> Files { get; } =
        new("--proteins")
        {
            Description = "Proteins, as FASTA, to find in the six frames of the contigs. It needs --bins.",
            HelpName = "FILE",
            AllowMultipleArgumentsPerToken = true,
        };

    public IEnumerable<Option> All => [Files, evalue];

    /// <summary>
    /// Searches the contigs of a folder from <c>bin</c>, and returns the counts for the closing line.
    /// </summary>
    public string Search(string folder, string? output, Invocation call)
    {
        var maxEvalue = call.Get(evalue) is { } text
            ? Decimals.Parse(evalue, text, double.PositiveInfinity)
            : ProteinSearch.DefaultMaxEvalue;
        string[] proteins = [.. call.Get(Files).SelectMany(call.Inputs)];
        var bins = GenomeFiles.In(folder, call);
        if (!bins.ContainsKey(0))
        {
            throw BinFiles.Lacks(folder, GenomeFiles.UnbinnedName);
        }

        var run = FinishedRun.Read(folder, call);
        new RunCheck(folder, call).Genomes(run);

        // A bin's own genome is its strain 1.
        var (strains, doubts) = (StrainFiles.In(folder, call), GenomeFiles.ConfidencesIn(folder, call));
        var genomes = new List<(int Bin, int Strain, string Path)>();
        foreach (var (bin, path) in bins)
        {
            genomes.Add((bin, strains[bin].Count() > 1 ? 1 : 0, path));
            foreach (var strain in strains[bin].Skip(1))
            {
                genomes.Add((bin, strain.Number, call.Input(StrainFiles.PathOf(folder, bin, strain.Number))));
                StrainFiles.AddConfidences(genomes[^1].Path, doubts);
            }
        }

        var elements = new KnownElements(folder, call);
        using var table = call.Table(output);
        var codes = bins.ToDictionary(
            bin => bin.Key,
            bin =>
                bin.Key == 0 ? GeneticCode.None : run.Bins[bin.Key - 1].Code ?? Annotation.Of(bin.Value, call.Run).Code
        );
        var search = new ProteinSearch(genomes.ConvertAll(genome => genome.Path), maxEvalue, call.Run)
        {
            Codes = genomes.ConvertAll(genome => codes[genome.Bin]),
        };
        string[] columns = ["query", "bin", "contig", "start", "end", "strand", "identity", "coverage", "evalue"];
        table.Row([.. columns, "at_end", "confidence", "other_bin", "strain", "stops", .. KnownElements.Columns]);
        foreach (var hit in search.Find(proteins))
        {
            var (confidence, otherBin) = doubts.GetValueOrDefault(hit.Contig, ("NA", "NA"));
            table.Row([
                Text.Cell(hit.Query),
                genomes[hit.File].Bin,
                Text.Cell(hit.Contig),
                hit.Start,
                hit.End,
                hit.IsReverse ? '-' : '+',
                $"{hit.Identity:F4}",
                $"{hit.Coverage:F4}",
                hit.Evalue > 0 ? $"{hit.Evalue:0.0e+00}" : "0",
                hit.IsCut ? "yes" : "no",
                confidence,
                otherBin,
                genomes[hit.File].Strain,
                hit.Stops,
                .. elements.CellsOf(genomes[hit.File].Bin, genomes[hit.File].Strain, hit.Contig, hit.Start, hit.End),
            ]);
        }

        table.Commit();
        return $"{search.Found:N0} of {search.Queries:N0} proteins found";
    }
}
