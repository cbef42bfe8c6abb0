using System.CommandLine;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Commands;

internal sealed class InfoCommand : Verb
{
    private readonly IndexArgument input = new();
    private readonly Option<string?> output = SharedOptions.TableOutput();

    public InfoCommand()
        : base("info", "Give an index's facts, without reading all of it.", "bwtbin info gut.bwtbin")
    {
        Add(input);
        Takes(output);
    }

    protected override string? Execute(Invocation call)
    {
        using var index = input.Open(call);
        using var table = call.Table(call.Get(output));
        var summary = index.Summary;
        table.Row("fact", "value");
        table.Row("format", FileKind.Index.Version);
        table.Row("layout", summary.Layout.ToString().ToLowerInvariant());
        table.Row("reads", summary.Reads);
        table.Row("pairs", summary.Pairs);
        table.Row("bases", summary.Bases);
        table.Row("unknown_bases", summary.UnknownBases);
        table.Row("shortest_read", summary.ShortestRead);
        table.Row("longest_read", summary.LongestRead);
        table.Row("gc", $"{summary.GcContent:F4}");
        table.Row("file_bytes", new FileInfo(FilePaths.Resolve(input.PathIn(call))).Length);
        table.Row("checksum", $"{index.Checksum:x16}");
        table.Row("samples", summary.Samples.Count);
        foreach (var sample in summary.Samples.Where(sample => sample.Name.Length > 0))
        {
            table.Row($"sample:{sample.Name}", sample.Reads);
        }

        table.Commit();
        return null;
    }
}
