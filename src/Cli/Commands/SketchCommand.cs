using System.CommandLine;
using Bwtbin.Binning.Comparing;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Commands;

internal sealed class SketchCommand : Verb
{
    private readonly Argument<string[]> genomes = new("GENOMES")
    {
        Description = "A FASTA file for each genome, or folders that have them at any depth.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string?> output = SharedOptions.Output("The file to write.", "FILE", isRequired: true);

    public SketchCommand()
        : base(
            "sketch",
            "Reduce many reference genomes to one small file, for 'bin --references'.",
            "bwtbin sketch gtdb_genomes_reps -o gtdb.sketch"
        )
    {
        Add(genomes);
        Takes(output);
    }

    protected override string Execute(Invocation call)
    {
        List<string> paths =
        [
            .. call.Get(genomes).Select(FilePaths.Unambiguous).SelectMany(FilesIn).Select(call.Input),
        ];
        using var file =
            paths.Count > 0
                ? call.Output(call.Get(output)!)
                : throw new InvalidInputException("these folders have no FASTA files.");
        ReferenceSketch.Write(file.Stream, [.. FileNames.Distinct(paths, SequenceFiles.StemOf).Zip(paths)], call.Run);
        file.Commit();
        return $"{Text.Counted(paths.Count, "genome")} sketched";
    }

    private static IEnumerable<string> FilesIn(string path) =>
        Directory.Exists(path)
            ? Directory
                .EnumerateFiles(path, "*", new EnumerationOptions { RecurseSubdirectories = true })
                .Where(SequenceFiles.HasExtension)
                .Order(StringComparer.Ordinal)
            : [path];
}
