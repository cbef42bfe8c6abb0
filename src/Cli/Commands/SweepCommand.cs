using System.CommandLine;
using Bwtbin.Binning;
using Bwtbin.Binning.Scoring;
using Bwtbin.Binning.Sweeps;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Reports;
using Bwtbin.Cli.Terminal;

namespace Bwtbin.Cli.Commands;

internal sealed class SweepCommand : Verb
{
    private readonly IndexArgument input = new();
    private readonly KOption k = new("The k-mer lengths: a list, or first:last:step.", takesList: true);
    private readonly Option<string?> output = SharedOptions.TableOutput();
    private readonly Option<bool> joinMates = SharedOptions.JoinMates();
    private readonly Option<string?> truth = SharedOptions.Truth("Adds precision and sensitivity.");
    private readonly Option<string?> report = new("--report")
    {
        Description = "Also write a page that plots the components against k.",
        HelpName = "FILE",
    };

    public SweepCommand()
        : base(
            "sweep",
            "Describe the exact components of many values of k, from one traversal.",
            "bwtbin sweep -k 21:101:2",
            "bwtbin sweep gut.bwtbin -k 31,51 --truth truth.tsv"
        )
    {
        Add(input);
        TakesWithMemoryCap(k, output, joinMates, truth, report);
    }

    public static string ForestPath(string indexPath) => indexPath + ".forest";

    protected override string Execute(Invocation call)
    {
        using var index = input.Open(call);
        JobMemory.OfSweep(index.Summary, call.Has(truth)).Require(call.Run);
        var species = call.Get(truth) is { } path ? Truth.Read(call.Input(path), index, call.Run) : null;
        using var table = call.Table(call.Get(output));
        using var page = call.Get(report) is { } pagePath ? call.Table(pagePath) : null;
        var rows = Sweep.RunWithCache(
            index,
            ForestPath(input.PathIn(call)),
            k.Values(call, index),
            call.Get(joinMates),
            species,
            call.Run
        );

        string[] scoreColumns = species is null ? [] : ["precision", "sensitivity"];
        table.Row([
            "k",
            "components",
            "largest",
            "singletons",
            "n50",
            $"share_{Sweep.LargeComponent}",
            .. scoreColumns,
        ]);
        foreach (var row in rows)
        {
            string[] scores = row.Score is { } score ? [$"{score.Precision:F6}", $"{score.Sensitivity:F6}"] : [];
            table.Row([
                row.K,
                row.Components,
                row.Largest,
                row.Singletons,
                row.N50,
                $"{row.ShareInLarge:F6}",
                .. scores,
            ]);
        }

        page?.Line(SweepReport.Of($"Components of {Path.GetFileName(input.PathIn(call))}", rows));
        page?.Commit();
        table.Commit();
        return $"{index.Summary.Reads:N0} reads at {rows.Count:N0} values of k";
    }
}
