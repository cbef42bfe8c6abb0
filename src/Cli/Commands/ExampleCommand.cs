using System.CommandLine;
using Bwtbin.Binning;
using Bwtbin.Binning.Scoring;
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

    private readonly Option<string?> output = SharedOptions.Output(
        $"The folder for the reads and their truth. [default: {DefaultFolder}]",
        "DIR"
    );
    private readonly Option<int> seed = Numbers.Count("--seed", "Seeds the genomes and the reads.", 1, least: 0);

    public ExampleCommand()
        : base(
            "example",
            "Make up a small community with the flaws of a real library, bin it, and say how well that went.",
            "bwtbin example -o example"
        ) => Takes(output, seed);

    protected override string Execute(Invocation call)
    {
        var path = FilePaths.Unambiguous(call.Get(output) ?? DefaultFolder);
        var pairs = SimulatedCommunity.Pairs(SimulatedCommunity.Example, call.Get(seed), traits: LibraryTraits.Real);
        WriteReads(pairs, path, call);

        using var index = IndexBuilder.Build(
            [ReadSource.Paired(Path.Combine(path, "R1.fq"), Path.Combine(path, "R2.fq"))],
            IndexLayout.Fast,
            call.Run
        );
        var bins = GraphBinner.Bin(index, new BinningOptions(), call.Run).Bins;
        var truth = new Truth(
            [.. SimulatedCommunity.Example.Select(species => species.Name)],
            [.. pairs.SelectMany(pair => new[] { pair.Species, pair.Species })]
        );
        var score = truth.Score(bins);

        // The reads of a species that is too rare to bin should stay out, so they count only where they do not.
        var common = score.Species.Where(species => !SimulatedCommunity.IsTooRare(species.Species)).ToList();
        var found = common.Sum(species => species.Completeness * species.Reads);
        score = score with { Sensitivity = found / common.Sum(species => species.Reads) };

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
        table.Commit();
        return $"{index.Summary.Reads:N0} reads in {bins.Count:N0} bins; the reads and their truth are in {path}";
    }

    private static void WriteReads(List<SimulatedPair> pairs, string path, Invocation call)
    {
        using var folder = new OutputFolder(path, "example", call);
        var first = folder.Table("R1.fq");
        var second = folder.Table("R2.fq");
        var truth = folder.Table("truth.tsv");
        var qualities = new string('I', SimulatedCommunity.ReadLength);
        truth.Row("read", "species");
        foreach (var (number, pair) in pairs.Index())
        {
            first.Line($"@pair{number + 1}/1\n{pair.First}\n+\n{qualities}");
            second.Line($"@pair{number + 1}/2\n{pair.Second}\n+\n{qualities}");
            truth.Row($"pair{number + 1}", SimulatedCommunity.Example[pair.Species].Name);
        }

        folder.Commit();
    }
}
