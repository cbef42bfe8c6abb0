using System.CommandLine;
using Bwtbin.Binning.Kmers;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Terminal;

namespace Bwtbin.Cli.Commands;

internal sealed class SpectrumCommand : Verb
{
    private readonly IndexArgument input = new();
    private readonly KOption k = new("The k-mer length.");
    private readonly Option<string?> output = SharedOptions.TableOutput();

    public SpectrumCommand()
        : base("spectrum", "Give the histogram of k-mer counts.", "bwtbin spectrum -k 21")
    {
        Add(input);
        TakesWithMemoryCap(k, output);
    }

    protected override string Execute(Invocation call)
    {
        using var index = input.Open(call);
        using var table = call.Table(call.Get(output));
        var bars = KmerSpectrum.Of(index, k.Values(call, index)[0], call.Run);
        table.Row("count", "kmers");
        foreach (var bar in bars)
        {
            table.Row(bar.Count, bar.Kmers);
        }

        table.Commit();
        return $"{bars.Sum(bar => bar.Kmers):N0} distinct k-mers";
    }
}
