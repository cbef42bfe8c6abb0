using System.CommandLine;
using Bwtbin.Cli.Extraction;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Outputs;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Commands;

internal sealed class ExtractCommand : Verb
{
    private readonly Argument<string> input = new("TABLE")
    {
        Description = "A folder from 'bin', or a table from 'bin', 'components' or 'filter'.",
    };
    private readonly ReadOptions reads;
    private readonly Option<string?> indexOption = new("--index")
    {
        Description = "The index that the table came from. [default: the one beside it, or the only one here]",
        HelpName = "FILE",
    };
    private readonly Option<string?> output = SharedOptions.Output(
        "The folder for the reads. It is replaced whole.",
        "DIR",
        isRequired: true
    );
    private readonly Option<bool> fasta = new("--fasta")
    {
        Description = "Write FASTA, for which the index alone is enough.",
    };
    private readonly Option<bool> gzip = SharedOptions.Gzip();

    public ExtractCommand()
        : base(
            "extract",
            "Write the reads of each bin or component, or those that the filter kept, to files of their own.",
            "bwtbin extract bins -o reads --gzip",
            "bwtbin extract components.tsv -1 R1.fq.gz -2 R2.fq.gz --index gut.bwtbin -o parts"
        )
    {
        Add(input);
        reads = new ReadOptions(
            this,
            "Unpaired reads, as given to 'index'. "
                + "[default: the files that 'bin' recorded, or else FASTA from the index]"
        );
        TakesWithMemoryCap(indexOption, output, fasta, gzip);
    }

    protected override string Execute(Invocation call)
    {
        var given = FilePaths.Unambiguous(call.Get(input));
        var tablePath = call.Input(Directory.Exists(given) ? Path.Combine(given, BinFiles.BinsName) : given);
        var beside = FolderIndex.PathIn(Path.GetDirectoryName(tablePath) ?? "");
        var indexPath = call.Input(
            call.Get(indexOption) ?? (File.Exists(beside) ? beside : IndexArgument.OnlyOneHere())
        );
        using var index = ReadIndex.Open(indexPath);
        call.Fit(ReadExtractor.NeedFor(index.Summary), index);
        var labels = ReadLabels.Read(tablePath, index);
        var sources =
            reads.Sources(call) is { Count: > 0 } named ? named
            : call.Get(fasta) ? []
            : FolderIndex.SourcesOf(indexPath, index, call);
        using var folder = new ReadFolder(call.Get(output)!, call.Get(gzip), call);
        new ReadExtractor(index, labels, folder, call).Extract(sources, call.Get(fasta));
        folder.Commit();
        return $"{index.Summary.Reads:N0} reads in {folder.Files:N0} files";
    }
}
