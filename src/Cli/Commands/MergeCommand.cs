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
        var paths = Array.ConvertAll(call.Get(inputs), call.Input);
        var parts = new List<ReadIndex>();
        try
        {
            Array.ForEach(paths, path => parts.Add(ReadIndex.Open(path)));
            using var file = call.Output(call.Get(output)!);
            using var merged = call.Get(shards)
                ? IndexBuilder.MergeShards(parts, call.Get(layout), call.Run)
                : IndexBuilder.Merge(
                    [.. parts.Zip(paths.Select(path => SampleName(path, paths)))],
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

    /// <summary>The file's name without its extension, or its folder's where several files have that name.</summary>
    private static string SampleName(string path, string[] all)
    {
        var stem = Path.GetFileNameWithoutExtension(path);
        var isShared = all.Distinct().Count(other => Path.GetFileNameWithoutExtension(other) == stem) > 1;
        return isShared ? Path.GetFileName(Path.GetDirectoryName(Path.GetFullPath(path)))! : stem;
    }
}
