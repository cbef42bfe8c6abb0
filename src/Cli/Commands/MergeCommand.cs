using System.CommandLine;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Construction;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Storage;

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
            "The indexes are parts of one input: samples keep their names, and neighbours of one name become one.",
    };

    public MergeCommand()
        : base(
            "merge",
            "Join indexes into one, in which each is a sample named after its file.",
            "bwtbin merge monday.bwtbin friday.bwtbin -o week.bwtbin"
        )
    {
        Add(inputs);
        TakesWithMemoryCap(output, layout, shards);
    }

    protected override string Execute(Invocation call)
    {
        using var opened = new Ownership();
        var paths = call.Get(inputs);
        var parts = paths
            .Select(path =>
                (opened.Add(ReadIndex.Open(call.Input(path))), call.Get(shards) ? "" : SampleName(path, paths))
            )
            .ToArray();
        using var file = call.Output(call.Get(output)!);
        using var merged = IndexBuilder.Merge(parts, call.Get(shards), call.Get(layout), call.Run);
        return IndexCommand.Write(merged, file, call.Get(output)!);
    }

    /// <summary>The file's name without its extension, or its folder's where several files have that name.</summary>
    private static string SampleName(string path, string[] all)
    {
        var stem = Path.GetFileNameWithoutExtension(path);
        var isShared = all.Distinct().Count(other => Path.GetFileNameWithoutExtension(other) == stem) > 1;
        return isShared
            ? Path.GetFileName(Path.GetDirectoryName(Path.GetFullPath(FilePaths.Unambiguous(path))))!
            : stem;
    }
}
