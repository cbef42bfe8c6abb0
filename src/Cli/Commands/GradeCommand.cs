using System.CommandLine;
using Bwtbin.Binning.Markers;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index.Reads;

namespace Bwtbin.Cli.Commands;

internal sealed class GradeCommand : Verb
{
    private readonly Argument<string[]> genomes = Genomes();
    private readonly Option<string?> output = SharedOptions.TableOutput();

    public GradeCommand()
        : base(
            "grade",
            "Give the completeness, contamination and MIMAG tier of genomes.",
            "bwtbin grade bins/genomes/*.fa"
        )
    {
        Add(genomes);
        Takes(output);
    }

    public static Argument<string[]> Genomes() =>
        new("GENOMES")
        {
            Description = "A FASTA file for each genome, or a folder of them.",
            Arity = ArgumentArity.OneOrMore,
        };

    protected override string Execute(Invocation call)
    {
        List<string> paths = [.. call.Get(genomes).SelectMany(call.Inputs)];
        using var table = call.Table(call.Get(output));
        var rows = Annotation
            .OfFiles(paths, AnnotationScope.Grade, call.Run)
            .Select(own => CellsOf(own.Annotation))
            .ToList();
        table.Row(["genome", .. Text.GradeColumns, .. Text.GeneColumns]);
        foreach (var (name, cells) in FileNames.Distinct(paths, SequenceFiles.StemOf).Zip(rows))
        {
            table.Row([Text.Cell(name), .. cells]);
        }

        table.Commit();
        return $"{Text.Counted(paths.Count, "genome")} graded";

        static object[] CellsOf(Annotation genome) => [.. Text.CellsOf(genome.Grade), .. Text.CellsOf(genome)];
    }
}
