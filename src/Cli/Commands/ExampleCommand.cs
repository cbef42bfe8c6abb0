using System.CommandLine;
using Bwtbin.Binning;
using Bwtbin.Binning.Simulation;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Outputs;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Construction;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Commands;

internal sealed class ExampleCommand : Verb
{
    private const string DefaultFolder = "example";
    private const int GeneLength = 900;

    private readonly Option<string?> output = SharedOptions.Output(
        $"The folder for the reads, their truth, and what else the tutorial takes. [default: {DefaultFolder}]",
        "DIR"
    );
    private readonly Option<int> seed = Numbers.Count(
        "--seed",
        "The seed from which the genomes and the reads are made up.",
        1,
        min: 0
    );

    public ExampleCommand()
        : base(
            "example",
            "Make up a small community with the flaws of a real library, bin and assemble it, and score both.",
            "bwtbin example -o example"
        ) => Takes(output, seed);

    protected override string Execute(Invocation call)
    {
        var path = FilePaths.Unambiguous(call.Get(output) ?? DefaultFolder);
        var community = new ExampleCommunity(call.Get(seed));
        WriteFiles(community, path, call);

        using var index = IndexBuilder.Build(
            [ReadSource.Paired(Path.Combine(path, "R1.fq"), Path.Combine(path, "R2.fq"))],
            IndexLayout.Fast,
            call.Run
        );
        var result = GraphBinner.Bin(index, new BinningOptions(), call.Run);
        var (bins, score) = (result.Bins, community.Score(result.Bins));

        using var table = call.Table(null);
        table.Line($"{"species",-14} {"reads",7} {"bin",4} {"complete",9} {"pure",7}");
        foreach (var species in score.Species)
        {
            table.Line(
                $"{species.Species,-14} {species.Reads,7} {species.Bin,4} {species.Completeness,9:F4} "
                    + $"{species.Purity,7:F4}"
            );
        }

        table.Line($"F1 {score.F1:F4}, precision {score.Precision:F4}, sensitivity {score.Sensitivity:F4}");
        table.Line("The species that are too rare to bin should stay out, and count only in the precision.");
        table.Line($"\n{"contigs of",-14} {"complete",9} {"NGA50",8} {"misjoins",9} {"errors per 100 kb",18}");
        foreach (var (species, (completeness, nga50, misjoins, errors)) in community.ScoreContigs(result))
        {
            table.Line($"{species,-14} {completeness,9:F4} {nga50,8} {misjoins,9} {errors,18:F1}");
        }

        table.Line(
            "high-gc has two strains, which this one sample cannot part. Its contigs are scored against the commoner."
        );
        table.Commit();
        return $"{index.Summary.Reads:N0} reads in {bins.Count:N0} bins; the reads and their truth are in {path}";
    }

    private static void WriteFiles(ExampleCommunity community, string path, Invocation call)
    {
        using var folder = new OutputFolder(path, "example", call);
        WritePairs(folder, "", community.Pairs.Select(pair => (pair.First, pair.Second)));
        var truth = folder.Table("truth.tsv");
        truth.Row("read", "species");
        foreach (var (number, pair) in community.Pairs.Index())
        {
            truth.Row($"pair{number + 1}", pair.Species);
        }

        var sheet = folder.Table("days.tsv");
        foreach (var (day, pairs) in community.Days)
        {
            WritePairs(folder, $"{day}_", pairs);
            sheet.Row(day, $"{day}_R1.fq", $"{day}_R2.fq");
        }

        foreach (var (species, letters) in community.Genomes)
        {
            folder.Table($"{species}.fa").Line($">{species}\n{letters}");
        }

        var host = community.Genomes.Last().Letters;
        folder.Table("gene.fna").Line($">gene\n{host.AsSpan(host.Length / 2, GeneLength)}");
        folder.Table("resistance.fna").Line($">resistance\n{community.OwnGene}");
        folder.Table("protein.faa").Line($">protein\n{community.Protein}");
        folder.Commit();
    }

    private static void WritePairs(OutputFolder folder, string prefix, IEnumerable<(string First, string Second)> pairs)
    {
        var (first, second) = (folder.Table($"{prefix}R1.fq"), folder.Table($"{prefix}R2.fq"));
        foreach (var (number, pair) in pairs.Index())
        {
            var qualities = new string('I', pair.First.Length);
            first.Line($"@{prefix}pair{number + 1}/1\n{pair.First}\n+\n{qualities}");
            second.Line($"@{prefix}pair{number + 1}/2\n{pair.Second}\n+\n{qualities}");
        }
    }
}
