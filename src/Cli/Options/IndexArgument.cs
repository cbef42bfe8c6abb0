using System.CommandLine;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Options;

/// <summary>The index that a command reads: the one named, or the only one in the current folder.</summary>
internal sealed class IndexArgument : Argument<string?>
{
    public const string Extension = ".bwtbin";

    public IndexArgument()
        : base("INDEX")
    {
        Description = $"The index. [default: the only *{Extension} file in the current folder]";
        Arity = ArgumentArity.ZeroOrOne;
    }

    public static string[] AllHere() =>
        [
            .. Directory
                .GetFiles(".", $"*{Extension}")
                .Select(path => Path.GetFileName(path))
                .Order(StringComparer.Ordinal),
        ];

    public static string OnlyOneHere() =>
        AllHere() switch
        {
            [var only] => only,
            [] => throw new UsageException(
                $"there is no *{Extension} file in the current folder. Name an index, or make one with 'bwtbin index'."
            ),
            var several => throw new UsageException(
                $"there are several indexes in the current folder: {string.Join(", ", several)}. Name one."
            ),
        };

    public string PathIn(Invocation call) => FilePaths.Unambiguous(call.Get(this) ?? OnlyOneHere());

    public ReadIndex Open(Invocation call) => ReadIndex.Open(call.Input(PathIn(call)));
}
