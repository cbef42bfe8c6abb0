using System.CommandLine;
using Bwtbin.Binning.Extraction;
using Bwtbin.Binning.Folders;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Outputs;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;

namespace Bwtbin.Cli.Commands;

internal sealed class ExtractCommand : Verb
{
    private readonly Argument<string> input = new("TABLE")
    {
        Description = "A folder from 'bin', or a table from 'bin', 'components', 'filter' or 'search --reads'.",
    };
    private readonly ReadOptions reads;
    private readonly Option<string?> indexOption = new("--index")
    {
        Description =
            "The index that the table came from. [default: the one that 'bin' recorded, or the only one here]",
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
    private readonly Option<bool> bySample = new("--by-sample")
    {
        Description = "Write each sample's reads to files of their own.",
    };
    private readonly Option<bool> skipUnmatched = new("--skip-unmatched")
    {
        Description = "Leave out the reads that have no query, no bin or no component, or that the filter dropped.",
    };

    private readonly Option<bool> gzip = SharedOptions.Gzip();

    public ExtractCommand()
        : base(
            "extract",
            "Write the reads of each bin, component or query, or those that the filter kept, to files of their own.",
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
        TakesWithMemoryCap(indexOption, output, fasta, bySample, skipUnmatched, gzip);
    }

    protected override string Execute(Invocation call)
    {
        var tablePath = call.Input(BinFiles.TableIn(call.Get(input)));
        var indexPath = BinnedIndex.PathFor(tablePath, call.Get(indexOption), call);
        using var index = ReadIndex.Open(indexPath);
        var labels = ReadLabels.Read(tablePath, index);
        var sources =
            reads.Sources(call) is { Count: > 0 } named ? named
            : call.Get(fasta) ? []
            : FolderIndex.SourcesOf(indexPath, index, call.Run);
        call.CheckReplaceable(call.Get(output)!);
        using var folder = new ReadFolder(call.Get(output)!, call.Get(gzip), call.Run)
        {
            IsBySample = call.Get(bySample),
            IsWanted = call.Get(skipUnmatched) ? label => label > 0 : _ => true,
        };
        folder.Extract(index, labels, sources, call.Get(fasta));
        folder.Commit();
        return $"{index.Summary.Reads:N0} reads sorted into {folder.Files:N0} files";
    }
}
