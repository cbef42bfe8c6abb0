using System.CommandLine;
using System.CommandLine.Parsing;
using Bwtbin.Binning.Profiling;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Tables;

namespace Bwtbin.Cli.Options;

/// <summary>The options that name files of reads.</summary>
internal sealed class ReadOptions
{
    public const string SheetDescription =
        "A table of samples, with the columns name, R1, and maybe R2, single and long_reads. "
        + "The sheets of nf-core and QIIME 2 work too.";

    private readonly Option<string[]> first = Files(
        "-1",
        "The first mates of paired reads. For several lanes, repeat it, separate files with "
            + "commas, or use a pattern: L*_R1.fq."
    );
    private readonly Option<string[]> second = Files(
        "-2",
        "Second mates, in the same order of files and reads as for -1."
    );
    private readonly Option<string[]> interleaved = new("--interleaved")
    {
        Description = "A file in which mates alternate. With no file after it, the files given are all interleaved.",
        HelpName = "FILE",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<string?> samples = new("--samples") { Description = SheetDescription, HelpName = "SHEET" };
    private readonly Option<string?> group = new("--group")
    {
        Description = "Take only the rows of the sheet that have this in their column 'group'.",
        HelpName = "NAME",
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
        Array.ForEach<Option>([first, second, interleaved, samples, group, anyNames], command.Add);
    }

    public static IReadOnlyList<ReadSource> FromSheet(string sheet, Invocation call)
    {
        var listed = SampleSheet.Read(call.Input(sheet), call.Run);
        listed.SelectMany(source => source.Files).ToList().ForEach(path => call.Input(path));
        return listed;
    }

    /// <summary>The index that some files are; or without any, the only one in the current folder.</summary>
    public static string? IndexAmong(IReadOnlyList<ReadSource> sources, Invocation call) =>
        sources switch
        {
            [] => call.Input(IndexArgument.OnlyOneHere()),
            [{ IsPaired: false, Path: var path }]
                when path.EndsWith(IndexArgument.Extension, StringComparison.Ordinal) || ReadIndex.IsIndexFile(path) =>
                path,
            _ => null,
        };

    /// <summary>The samples of some files or of an index, for a command that lets the reads pass by.</summary>
    public static IReadOnlyList<SampleReads> SamplesOf(IReadOnlyList<ReadSource> sources, Invocation call) =>
        IndexAmong(sources, call) is { } index
            ? SampleReads.OfIndex(index, call.Run)
            : SampleReads.Of(sources, call.Run);

    /// <summary>The folder that all the reads were named by, if there is one.</summary>
    public string? OnlyFolder(Invocation call) =>
        call.Get(files) is [var only] && !call.Has(first) && Directory.Exists(only) ? only : null;

    /// <summary>Pairs first, then unpaired reads. Empty if no file is named.</summary>
    public IReadOnlyList<ReadSource> Sources(Invocation call) =>
        [.. Listed(call).Select(source => source with { ChecksNames = !call.Get(anyNames) })];

    /// <summary>The same, as one sample if the option gives that a name.</summary>
    public IReadOnlyList<ReadSource> Sources(Invocation call, Option<string?> sample) =>
        call.Has(sample) && call.Has(samples)
            ? throw new UsageException($"the sheet names its samples. Leave out {sample.Name}.")
            : [.. Sources(call).Select(source => source with { Sample = call.Get(sample) ?? source.Sample })];

    private List<ReadSource> Listed(Invocation call)
    {
        var named = NamedFiles(call);
        if (call.Get(samples) is not { } sheet)
        {
            return call.Has(group) ? throw new UsageException($"{group.Name} needs {samples.Name}.") : named;
        }

        if (named.Count > 0)
        {
            throw new UsageException("--samples names all the reads. Put the other files in the sheet too.");
        }

        var lanes = FromSheet(sheet, call)
            .ToLookup(lane => call.Has(group) ? lane.Group : null)[call.Get(group)]
            .ToList();
        if (lanes.DistinctBy(lane => lane.Group).Count() > 1)
        {
            call.Note($"{sheet} has several groups, which are all taken together. {group.Name} takes one.");
        }

        return lanes.Count > 0
            ? lanes
            : throw new InvalidInputException($"{sheet} has no sample of the group '{call.Get(group)}'.");
    }

    private List<ReadSource> NamedFiles(Invocation call)
    {
        var moreFirsts = Expanded(call, first, mate: 1);
        var moreSeconds = moreFirsts.Count > 0 ? Expanded(call, second, mate: 2) : [];
        var firsts = FilesOf(call, first, moreFirsts);
        var seconds = FilesOf(call, second, moreSeconds);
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
            .. FilesOf(call, interleaved, []).Select(ReadSource.Interleaved),
            .. call.WordsOf(files)
                .Except<Token>([.. moreFirsts, .. moreSeconds], ReferenceEqualityComparer.Instance)
                .SelectMany(word => call.Inputs(word.Value))
                .Select(path => areAllInterleaved ? ReadSource.Interleaved(path) : ReadSource.Unpaired(path)),
        ];
    }

    private static Option<string[]> Files(string name, string description) =>
        new(name) { Description = description, HelpName = "FILE" };

    private static List<Token> Expanded(Invocation call, Option option, int mate) =>
        [.. call.WordsOf(option).SelectMany(own => Lanes.After(call.Words, own, mate))];

    private static string[] FilesOf(Invocation call, Option option, List<Token> expanded) =>
        [
            .. call
                .Words.Intersect<Token>([.. call.WordsOf(option), .. expanded], ReferenceEqualityComparer.Instance)
                .SelectMany(word => Lanes.Split(word.Value))
                .SelectMany(call.Inputs),
        ];
}
