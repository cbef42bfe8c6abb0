using System.CommandLine;
using Bwtbin.Binning.Markers;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Outputs;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index.Reads;

namespace Bwtbin.Cli.Commands;

internal sealed class GenesCommand : Verb
{
    private readonly Argument<string[]> genomes = GradeCommand.Genomes();

    private readonly Option<string?> output = SharedOptions.Output(
        "The folder for the genes.",
        "DIR",
        isRequired: true
    );

    private readonly Option<bool> mixture = new("--mixture")
    {
        Description = "Each file has contigs of many genomes, as an assembly does, so nothing is learnt from it.",
    };

    public GenesCommand()
        : base(
            "genes",
            "Find the genes of proteins, rRNAs and tRNAs in genomes.",
            "bwtbin genes isolate.fa -o genes",
            "bwtbin genes assembly.fa --mixture -o genes"
        )
    {
        Add(genomes);
        Takes(output, mixture);
    }

    protected override string Execute(Invocation call)
    {
        List<string> paths = [.. call.Get(genomes).SelectMany(call.Inputs)];
        var names = NamesOf(paths);
        var path = call.Get(output)!;
        using var folder = new OutputFolder(path, Name, call);
        var smallSubunits = folder.Table(GeneFiles.SmallSubunitsName);
        var ownNames = names.SelectMany(_ => GeneFiles.Extensions, string.Concat).ToHashSet();
        var files = folder.Loose(ownNames);
        var annotated = Annotation.OfFiles(
            paths,
            call.Get(mixture) ? AnnotationScope.Mixture : AnnotationScope.Genes,
            call.Run
        );
        var genes = 0L;
        foreach (var (number, (genome, annotation)) in annotated.Index())
        {
            genome.RequireDistinctNames(paths[number]);
            var writer = new GeneFiles(genome, annotation.Genes, annotation.Code);
            call.InParallel(GeneFiles.Extensions.Length, i =>
                files.Write(names[number] + GeneFiles.Extensions[i], stream =>
                {
                    using var file = new TableWriter(stream);
                    writer.Write(GeneFiles.Extensions[i], file);
                    file.Flush();
                })
            );
            writer.WriteSmallSubunit(names[number], smallSubunits);
            genes += annotation.Genes.Sum(own => own.Count);
        }

        folder.Commit();
        return $"{Text.Counted(genes, "gene")} in {Text.Counted(paths.Count, "genome")}";
    }

    private static string[] NamesOf(List<string> paths)
    {
        var names = Array.ConvertAll(
            FileNames.Distinct(paths, SequenceFiles.StemOf),
            name => name == "-" ? "stdin" : name.Replace('/', '_')
        );
        return names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } twice
            ? throw new UsageException($"two genomes are named {twice}, so their files would be too. Give each once.")
            : names;
    }
}
