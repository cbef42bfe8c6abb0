using System.CommandLine;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Construction;

namespace Bwtbin.Cli.Commands;

internal sealed class MergeCommand : Verb
{
    private readonly Argument<string[]> inputs = new("INDEXES")
    {
        Description = "The indexes, in the order that their reads are to have.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<string?> output = SharedOptions.Output("The index to write.", isRequired: true);
    private readonly Option<IndexLayout> layout = SharedOptions.Layout();
    private readonly Option<bool> shards = new("--shards")
    {
        Description =
            "The indexes are parts of one input: samples keep their names, and those of one name become one.",
    };

    public MergeCommand()
        : base(
            "merge",
            "Join indexes into one. Samples keep their names; one that has none is named after its index's file.",
            "bwtbin merge monday.bwtbin friday.bwtbin -o week.bwtbin"
        )
    {
        Add(inputs);
        TakesWithMemoryCap(output, layout, shards);
    }

    protected override string Execute(Invocation call)
    {
        var paths = Array.ConvertAll(call.Get(inputs), call.Input);
        var parts = new List<ReadIndex>();
        try
        {
            Array.ForEach(paths, path => parts.Add(ReadIndex.Open(path)));
            using var file = call.Output(call.Get(output)!);
            using var merged = call.Get(shards)
                ? IndexBuilder.MergeShards(parts, call.Get(layout), call.Run)
                : IndexBuilder.Merge(
                    [.. parts.Zip(FileNames.Distinct(paths, path => Path.GetFileNameWithoutExtension(path)))],
                    call.Get(layout),
                    call.Run
                );
            return IndexCommand.Write(merged, file, call.Get(output)!);
        }
        finally
        {
            parts.ForEach(part => part.Dispose());
        }
    }
}
