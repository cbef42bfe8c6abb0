using System.CommandLine;
using Bwtbin.Binning.Markers;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index.Reads;

namespace Bwtbin.Cli.Commands;

internal sealed class GradeCommand : Verb
{
    private readonly Argument<string[]> genomes = new("GENOMES")
    {
        Description = "A FASTA file for each genome, or a folder of them.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<string?> output = SharedOptions.TableOutput();

    public GradeCommand()
        : base(
            "grade",
            "Give the completeness and contamination of genomes, by their single-copy markers.",
            "bwtbin grade bins/genomes/*.fa"
        )
    {
        Add(genomes);
        Takes(output);
    }

    protected override string Execute(Invocation call)
    {
        List<string> paths = [.. call.Get(genomes).SelectMany(call.Inputs)];
        using var table = call.Table(call.Get(output));
        var grades = Grade.Of(paths, call.Run);
        table.Row(["genome", .. Text.GradeColumns]);
        foreach (var (name, grade) in FileNames.Distinct(paths, SequenceFiles.StemOf).Zip(grades))
        {
            table.Row([Text.Cell(name), .. Text.CellsOf(grade)]);
        }

        table.Commit();
        return $"{Text.Counted(paths.Count, "genome")} graded";
    }
}
