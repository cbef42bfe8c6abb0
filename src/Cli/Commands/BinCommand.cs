using System.CommandLine;
using Bwtbin.Binning.Published;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Tables;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Construction;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Commands;

internal sealed class BinCommand : Verb
{
    private const string IndexName = "reads" + IndexArgument.Extension;

    private readonly ReadOptions reads;
    private readonly Option<string?> output = SharedOptions.Output("The folder for the results.", "DIR", isRequired: true);
    private readonly Option<int?> bins = Numbers.Optional("--bins", "The number of bins. [default: chosen from the data]");
    private readonly Option<bool> method = new Choice<bool>("--method", "kmeans is the published pipeline.", ("kmeans", false));
    private readonly Option<int> seed = Numbers.Count("--seed", "Seeds the clustering.", 1, least: 0);
    private readonly KMeansOptionSet kmeans = new();

    public BinCommand()
        : base("bin", "Sort reads into bins, one for each species.", "bwtbin bin -1 R1.fq.gz -2 R2.fq.gz -o bins", "bwtbin bin gut.bwtbin --method kmeans --bins 12 -o bins")
    {
        reads = new ReadOptions(this, "An index, or unpaired reads. [default: the only index in the current folder]");
        Takes([output, bins, method, seed, .. kmeans.All]);
    }

    protected override string Execute(Invocation call)
    {
        kmeans.Check(call);
        var sources = reads.Sources(call);
        var indexPath = sources is [] ? call.Input(IndexArgument.OnlyOneHere())
            : sources is [{ IsPaired: false, Path: var only }] && SectionFile.Is(only, FileKind.Index) ? only : null;
        using var folder = new OutputFolder(call.Get(output)!, call);
        var table = folder.Table("bins.tsv");
        using var index = indexPath is null ? IndexBuilder.Build(sources, IndexLayout.Fast, call.Run) : ReadIndex.Open(indexPath);
        if (indexPath is null)
        {
            SectionFile.Write(index.Sections, folder.File(IndexName).Stream);
        }

        var result = KMeansPipeline.Bin(index, kmeans.Read(call, index) with { Bins = call.Get(bins), Seed = call.Get(seed) }, call.Run);
        table.Row("read", "bin");
        table.RowsOfReads(index, read => table.Cell(result.Labels[read]));
        folder.Commit();
        return $"{index.Summary.Reads - result.Sizes[0]:N0} of {index.Summary.Reads:N0} reads in {result.Count:N0} bins";
    }
}
