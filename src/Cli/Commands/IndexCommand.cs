using System.CommandLine;
using System.Text.RegularExpressions;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Construction;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Commands;

internal sealed partial class IndexCommand : Verb
{
    private readonly ReadOptions reads;
    private readonly Option<string?> output = SharedOptions.Output(
        "The index to write. [default: named after the first file, in the current folder]"
    );
    private readonly Option<IndexLayout> layout = SharedOptions.Layout();
    private readonly Option<string?> sample = SharedOptions.Sample();
    private readonly Option<Part?> shard = Numbers.PartOf(
        "--shard",
        "Cut the reads into N equal parts and index only the I-th, as in 2/4. 'merge --shards' joins the parts."
    );

    public IndexCommand()
        : base(
            "index",
            "Index reads once, for every later command and every k.",
            "bwtbin index reads.fa",
            "bwtbin index -1 R1.fq.gz -2 R2.fq.gz -o gut.bwtbin"
        )
    {
        reads = new ReadOptions(
            this,
            "Unpaired reads as FASTA or FASTQ, plain or compressed; BAM, with its pairs; or a folder of such files."
        );
        TakesWithMemoryCap(output, layout, sample, shard);
    }

    /// <summary>Writes an index, and says what it holds.</summary>
    public static string Write(ReadIndex index, PendingFile file, string path)
    {
        index.WriteTo(file.Stream);
        file.Commit();
        return $"{index.Summary.Reads:N0} reads and {index.Summary.Bases:N0} bases in {path}";
    }

    protected override string Execute(Invocation call)
    {
        var sources = Sources(call);
        var path = call.Get(output)
            ?? DefaultName(
                reads.OnlyFolder(call) is { } folder
                    ? ReadSource.Unpaired(Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder)))
                    : sources[0]
            );
        using var file = call.Output(path);
        using var index = call.Get(shard) is { } part
            ? IndexBuilder.BuildShard(sources, part, call.Get(layout), call.Run)
            : IndexBuilder.Build(sources, call.Get(layout), call.Run);
        return Write(index, file, path);
    }

    private IReadOnlyList<ReadSource> Sources(Invocation call) =>
        reads.Sources(call, sample) switch
        {
            [] => throw new UsageException("name the reads to index: files, or mates with -1 and -2."),
            var all when call.Get(shard)?.Count > 1 && !all.All(source => source.CanReread) => throw new UsageException(
                $"{shard.Name} reads its input twice, which a pipe does not allow. Name files."
            ),
            var all => all,
        };

    private static string DefaultName(ReadSource source)
    {
        var stem = FilePaths.IsDevice(source.Path) ? "" : Extensions().Replace(Path.GetFileName(source.Path), "");
        stem = source.MatePath is null ? stem : FirstMateMark().Replace(stem, "");
        return (stem is "" or "-" ? "reads" : stem) + IndexArgument.Extension;
    }

    [GeneratedRegex(
        @"(\.(fa|fasta|fna|fas|ffn|fq|fastq|u?bam|txt))?(\.(gz|bgz|bz2|xz|zst))?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Extensions();

    [GeneratedRegex("(^|[._-])[Rr]?1(_001)?$")]
    private static partial Regex FirstMateMark();
}
