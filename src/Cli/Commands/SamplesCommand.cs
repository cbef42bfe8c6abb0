using System.CommandLine;
using System.Text.Json.Nodes;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Terminal;

namespace Bwtbin.Cli.Commands;

internal sealed class SamplesCommand : Verb
{
    private static readonly string[] Titles = ["name", "R1", "R2", "group"];

    private readonly Argument<string> input = new("SHEET")
    {
        Description = ReadOptions.SheetDescription,
    };
    private readonly Option<bool> json = SharedOptions.Json();
    private readonly Option<string?> output = SharedOptions.TableOutput();

    public SamplesCommand()
        : base(
            "samples",
            "Show how a sample sheet is read: each lane, in the order that it is indexed.",
            "bwtbin samples samples.csv"
        )
    {
        Add(input);
        Takes(json, output);
    }

    protected override string? Execute(Invocation call)
    {
        var lanes = ReadOptions.FromSheet(call.Get(input), call);
        using var table = call.Table(call.Get(output));
        if (call.Get(json))
        {
            table.Line(
                Text.Json(
                    Text.Array(
                        lanes.Select(lane => new JsonObject
                        {
                            ["name"] = lane.Sample,
                            ["R1"] = lane.Path,
                            ["R2"] = lane.MatePath,
                            ["group"] = lane.Group,
                        })
                    )
                )
            );
        }
        else
        {
            var columns = lanes.Any(lane => lane.Group.Length > 0) ? .. : ..^1;
            table.Row(Titles[columns]);
            foreach (var lane in lanes)
            {
                string[] cells = [lane.Sample, lane.Path, lane.MatePath ?? "", lane.Group];
                table.Row(cells[columns].Select(Text.Cell));
            }
        }

        table.Commit();
        return null;
    }
}
