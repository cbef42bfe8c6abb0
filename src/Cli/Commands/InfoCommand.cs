using System.CommandLine;
using System.Text.Json.Nodes;
using Bwtbin.Binning;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Commands;

internal sealed class InfoCommand : Verb
{
    private const int GcDigits = 4;

    private readonly IndexArgument input = new();
    private readonly Option<bool> json = SharedOptions.Json();
    private readonly Option<string?> output = SharedOptions.TableOutput();

    public InfoCommand()
        : base("info", "Give an index's facts, without reading all of it.", "bwtbin info gut.bwtbin --json")
    {
        Add(input);
        Takes(json, output);
    }

    protected override string? Execute(Invocation call)
    {
        using var index = input.Open(call);
        using var table = call.Table(call.Get(output));
        var summary = index.Summary;
        var facts = new JsonObject
        {
            ["format"] = index.Format,
            ["layout"] = summary.Layout.ToString().ToLowerInvariant(),
            ["reads"] = summary.Reads,
            ["pairs"] = summary.Pairs,
            ["bases"] = summary.Bases,
            ["unknown_bases"] = summary.UnknownBases,
            ["shortest_read"] = summary.ShortestRead,
            ["longest_read"] = summary.LongestRead,
            ["gc"] = Math.Round(summary.GcContent, GcDigits),
            ["file_bytes"] = new FileInfo(FilePaths.Resolve(input.PathIn(call))).Length,
            ["checksum"] = $"{index.Checksum:x16}",
        };
        if (call.Get(json))
        {
            facts["samples"] = Text.Array(
                summary.Samples.Select(sample => new JsonObject { ["name"] = sample.Name, ["reads"] = sample.Reads })
            );
            facts["memory_mib"] = new JsonObject(
                JobMemory
                    .OfAll(summary)
                    .Select(job => KeyValuePair.Create<string, JsonNode?>(job.Job, job.Need.Mebibytes))
            );
            table.Line(Text.Json(facts));
        }
        else
        {
            table.Row("fact", "value");
            facts.ToList().ForEach(fact => table.Row(fact.Key, fact.Value!.GetValue<object>()));
            table.Row("samples", summary.Samples.Count);
            summary
                .Samples.Where(sample => sample.Name.Length > 0)
                .ToList()
                .ForEach(sample => table.Row($"sample:{Text.Flat(sample.Name)}", sample.Reads));
            JobMemory.OfAll(summary).ToList().ForEach(job => table.Row($"memory:{job.Job}", $"{job.Need.Mebibytes}M"));
        }

        table.Commit();
        return null;
    }
}
