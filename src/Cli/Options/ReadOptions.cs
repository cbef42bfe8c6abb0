using System.CommandLine;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index.Reads;

namespace Bwtbin.Cli.Options;

/// <summary>The options that name files of reads.</summary>
internal sealed class ReadOptions
{
    private readonly Option<string[]> first = Files("-1", "First mates. Repeat it, or separate files with commas, for several lanes.");
    private readonly Option<string[]> second = Files("-2", "Second mates, in the same order.");
    private readonly Option<string[]> interleaved = new("--interleaved")
    {
        Description = "A file in which mates alternate. With no file after it, the files given are all interleaved.",
        HelpName = "FILE",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Argument<string[]> files;

    public ReadOptions(Command command, string description)
    {
        files = new Argument<string[]>("FILES") { Description = description, Arity = ArgumentArity.ZeroOrMore };
        command.Add(files);
        Array.ForEach([first, second, interleaved], command.Add);
    }

    /// <summary>Pairs first, then unpaired reads. Empty if no file is named.</summary>
    public IReadOnlyList<ReadSource> Sources(Invocation call)
    {
        var (firsts, seconds) = (Lanes(call, first), Lanes(call, second));
        if (firsts.Length != seconds.Length)
        {
            throw new UsageException($"-1 names {firsts.Length} files and -2 names {seconds.Length}. Each file of first mates needs one of second mates.");
        }

        var areAllInterleaved = call.Has(interleaved) && call.Get(interleaved).Length == 0;
        return
        [
            .. firsts.Zip(seconds, ReadSource.Paired),
            .. Lanes(call, interleaved).Select(ReadSource.Interleaved),
            .. call.Get(files).Select(call.Input).Select(path => areAllInterleaved ? ReadSource.Interleaved(path) : ReadSource.Unpaired(path)),
        ];
    }

    private static Option<string[]> Files(string name, string description) => new(name) { Description = description, HelpName = "FILE" };

    private static string[] Lanes(Invocation call, Option<string[]> option) =>
        [.. (call.Get(option) ?? []).SelectMany(text => File.Exists(text) ? [text] : text.Split(',')).Select(call.Input)];
}
