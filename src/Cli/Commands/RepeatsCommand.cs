using System.CommandLine;
using Bwtbin.Binning.Kmers;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Terminal;

namespace Bwtbin.Cli.Commands;

internal sealed class RepeatsCommand : Verb
{
    private readonly IndexArgument input = new();
    private readonly Option<int?> minLength = Numbers.Optional(
        "--min-length",
        "The length of the shortest repeat to list."
    );
    private readonly Option<string?> output = SharedOptions.TableOutput();

    public RepeatsCommand()
        : base(
            "repeats",
            "List the maximal repeats, on either strand, with their counts, as FASTA.",
            "bwtbin repeats --min-length 100 -o repeats.fa"
        )
    {
        minLength.Aliases.Add("-l");
        minLength.Required = true;
        Add(input);
        Takes(minLength, output);
    }

    protected override string Execute(Invocation call)
    {
        using var index = input.Open(call);
        using var fasta = call.Table(call.Get(output));
        long count = 0;
        foreach (var repeat in MaximalRepeats.Find(index, call.Get(minLength)!.Value, call.Run))
        {
            fasta.Line($">repeat{++count} length={repeat.Sequence.Length} count={repeat.Count}");
            fasta.Line(repeat.Sequence);
        }

        fasta.Commit();
        return $"{count:N0} maximal repeats";
    }
}
