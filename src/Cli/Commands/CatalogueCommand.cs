using System.CommandLine;
using System.Text;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Outputs;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Storage;
using Bwtbin.ProteinCluster;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Cli.Commands;

internal sealed class CatalogueCommand : Verb
{
    private readonly Argument<string[]> folders = new("DIRS")
    {
        Description = "Folders from 'bin'.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string?> output = SharedOptions.Output(
        "The folder for the catalogue.",
        "DIR",
        isRequired: true
    );

    private readonly Option<string[]> names = new("--names")
    {
        Description =
            "A name for each of the DIRS, to stand before those of its genes. [default: with several, their own]",
        HelpName = "NAME",
        AllowMultipleArgumentsPerToken = true,
    };

    private readonly Option<bool> clstr = new("--clstr") { Description = "Also write CD-HIT's file." };

    private readonly ClusterOptionSet settings = new();

    public CatalogueCommand()
        : base(
            "catalogue",
            "Sort the proteins of finished runs into families, and count those in each genome and sample. "
                + "--cov-mode is 1 here, so that a gene that a contig's end has cut joins its family.",
            "bwtbin catalogue bins -o catalogue",
            "bwtbin catalogue gut/bins skin/bins -o catalogue --min-seq-id 0.5"
        )
    {
        Add(folders);
        TakesWithMemoryCap([output, names, .. settings.All, clstr]);
    }

    protected override string Execute(Invocation call)
    {
        var options = settings.Read(call) with { Type = SequenceType.Protein };
        options = call.Has("--cov-mode") ? options : options with { CoverageMode = CoverageMode.Member };
        var paths = Array.ConvertAll(call.Get(folders), FilePaths.Unambiguous);
        var prefixes = PrefixesOf(paths, call);
        var runs = Array.ConvertAll(paths, path => new RunProteins(path, call));

        using var folder = new OutputFolder(call.Get(output)!, Name, call);
        var style = new ClusterStyle(call.Get(clstr), HasMmseqsIds: false, ReadsSizes: false, WritesSizes: false);
        var (file, clusters) = (folder.Table("proteins.faa"), new ClusterFiles(folder, "families", style));
        var tables = new FamilyTables(folder, runs, prefixes);
        using var proteins = SequenceSet.Of(Records());
        var families = proteins.Count > 0
            ? SequenceClusterer.Cluster(proteins, options, call.Run)[^1]
            : throw new InvalidInputException("these runs have no genes, so there is nothing to catalogue.");
        clusters.Write(proteins, families, call.Run);
        tables.Write(proteins, families);
        folder.Commit();
        return $"{proteins.Count:N0} proteins in {families.Clusters.Count:N0} families";

        IEnumerable<(string, string)> Records()
        {
            foreach (var (run, protein) in runs.SelectMany((own, i) => own.All().Select(protein => (i, protein))))
            {
                GenomeFiles.WriteRecord(file, prefixes[run] + protein.Header, Encoding.ASCII.GetBytes(protein.Letters));
                tables.Add(run, protein);
                yield return (prefixes[run] + protein.Header, protein.Letters);
            }
        }
    }

    /// <summary>Each run numbers its bins from 1, so its genes need its name before theirs.</summary>
    private string[] PrefixesOf(string[] paths, Invocation call)
    {
        var own =
            call.Has(names) ? call.Get(names)
            : paths.Length > 1
                ? FileNames.Distinct(
                    [.. paths.Select(Path.TrimEndingDirectorySeparator)],
                    path => Path.GetFileName(path)
                )
            : null;
        string[] prefixes = own is null ? [""] : [.. own.Select(name => $"{Text.Cell(name).Replace(' ', '_')}:")];
        return prefixes.Length == paths.Length && prefixes.Distinct().Count() == paths.Length
            ? prefixes
            : throw new UsageException(
                $"each folder needs a name of its own. Give each once, and one of {names.Name} for each."
            );
    }
}
