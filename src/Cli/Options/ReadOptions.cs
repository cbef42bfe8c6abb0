using System.CommandLine;
using Bwtbin.Cli.Sheets;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index.Reads;

namespace Bwtbin.Cli.Options;

/// <summary>The options that name files of reads.</summary>
internal sealed class ReadOptions
{
    private readonly Option<string[]> first = Files(
        "-1",
        "First mates. Repeat it, or separate files with commas, for several lanes."
    );
    private readonly Option<string[]> second = Files("-2", "Second mates, in the same order.");
    private readonly Option<string[]> interleaved = new("--interleaved")
    {
        Description = "A file in which mates alternate. With no file after it, the files given are all interleaved.",
        HelpName = "FILE",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<string?> samples = new("--samples")
    {
        Description = "A table of samples, with the columns name, R1 and maybe R2.",
        HelpName = "SHEET",
    };
    private readonly Option<bool> anyNames = new("--any-mate-names")
    {
        Description = "Pair mates by their order alone, whatever their names.",
    };
    private readonly Argument<string[]> files;

    public ReadOptions(Command command, string description)
    {
        files = new Argument<string[]>("FILES") { Description = description, Arity = ArgumentArity.ZeroOrMore };
        command.Add(files);
        Array.ForEach<Option>([first, second, interleaved, samples, anyNames], command.Add);
    }

    public static IReadOnlyList<ReadSource> FromSheet(string sheet, Invocation call)
    {
        var listed = SampleSheet.Read(call.Input(sheet), call.Warn);
        listed.SelectMany(source => source.Files).ToList().ForEach(path => call.Input(path));
        return listed;
    }

    /// <summary>Pairs first, then unpaired reads. Empty if no file is named.</summary>
    public IReadOnlyList<ReadSource> Sources(Invocation call) =>
        [.. Listed(call).Select(source => source with { ChecksNames = !call.Get(anyNames) })];

    private IReadOnlyList<ReadSource> Listed(Invocation call)
    {
        var named = NamedFiles(call);
        if (call.Get(samples) is not { } sheet)
        {
            return named;
        }

        return named.Count == 0
            ? FromSheet(sheet, call)
            : throw new UsageException("--samples names all the reads. Put the other files in the sheet too.");
    }

    private List<ReadSource> NamedFiles(Invocation call)
    {
        var firsts = Lanes(call, first);
        var seconds = Lanes(call, second);
        if (firsts.Length != seconds.Length)
        {
            throw new UsageException(
                $"-1 names {firsts.Length} files and -2 names {seconds.Length}. "
                    + "Each file of first mates needs one of second mates."
            );
        }

        var areAllInterleaved = call.Has(interleaved) && call.Get(interleaved).Length == 0;
        return
        [
            .. firsts.Zip(seconds, ReadSource.Paired),
            .. Lanes(call, interleaved).Select(ReadSource.Interleaved),
            .. call.Get(files)
                .Select(call.Input)
                .Select(path => areAllInterleaved ? ReadSource.Interleaved(path) : ReadSource.Unpaired(path)),
        ];
    }

    private static Option<string[]> Files(string name, string description) =>
        new(name) { Description = description, HelpName = "FILE" };

    private static string[] Lanes(Invocation call, Option<string[]> option) =>
        [
            .. (call.Get(option) ?? [])
                .SelectMany(text => File.Exists(text) ? [text] : text.Split(','))
                .Select(call.Input),
        ];
}
