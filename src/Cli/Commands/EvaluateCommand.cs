using System.CommandLine;
using System.Text.Json.Nodes;
using Bwtbin.Binning.Scoring;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Terminal;

namespace Bwtbin.Cli.Commands;

internal sealed class EvaluateCommand : Verb
{
    private readonly Argument<string> input = new("BINS")
    {
        Description = "A table of each read's bin, from any program. Bin 0 is no bin.",
    };
    private readonly Option<string?> truth = SharedOptions.Truth(
        "A read that BINS lacks counts as unbinned. A species named rare:... counts only against the precision."
    );
    private readonly Option<bool> json = SharedOptions.Json();
    private readonly Option<string?> output = SharedOptions.TableOutput();

    public EvaluateCommand()
        : base(
            "evaluate",
            "Score bins against the species that the reads really come from.",
            "bwtbin evaluate bins/bins.tsv --truth truth.tsv"
        )
    {
        truth.Required = true;
        Add(input);
        Takes(truth, json, output);
    }

    protected override string Execute(Invocation call)
    {
        var binsPath = call.Input(call.Get(input));
        var truthPath = call.Input(call.Get(truth)!);
        using var table = call.Table(call.Get(output));
        var (score, binNames) = TableScore.Of(binsPath, truthPath, call.Run);
        (string Name, double Value)[] measures =
        [
            ("precision", score.Precision),
            ("sensitivity", score.Sensitivity),
            ("f1", score.F1),
            ("adjusted_rand_index", score.AdjustedRandIndex),
            ("binned_share", score.BinnedShare),
            ("bins", binNames.Count - 1),
            ("recovered_species", score.Species.Count(species => species.IsRecovered)),
        ];
        if (call.Get(json))
        {
            WriteJson(table, measures, score, binNames);
        }
        else
        {
            WriteTable(table, measures, score);
        }

        table.Commit();
        return $"{score.Species.Sum(species => species.Reads):N0} reads of {score.Species.Count:N0} species: "
            + $"F1 {score.F1:F4}";
    }

    private static void WriteTable(TableWriter table, (string Name, double Value)[] measures, BinScore score)
    {
        table.Row("measure", "value", "species");
        Array.ForEach(measures, measure => table.Row(measure.Name, $"{measure.Value:0.######}", "all"));
        foreach (var species in score.Species)
        {
            table.Row("completeness", $"{species.Completeness:0.######}", Text.Cell(species.Species));
            table.Row("purity", $"{species.Purity:0.######}", Text.Cell(species.Species));
        }
    }

    private static void WriteJson(
        TableWriter table,
        (string Name, double Value)[] measures,
        BinScore score,
        IReadOnlyList<string> binNames
    ) =>
        table.Line(
            Text.Json(
                new JsonObject(
                    measures.Select(measure => KeyValuePair.Create<string, JsonNode?>(measure.Name, measure.Value))
                )
                {
                    ["species"] = Text.Array(
                        score.Species.Select(species => new JsonObject
                        {
                            ["name"] = species.Species,
                            ["reads"] = species.Reads,
                            ["bin"] = binNames[species.Bin],
                            ["completeness"] = species.Completeness,
                            ["purity"] = species.Purity,
                        })
                    ),
                }
            )
        );
}
