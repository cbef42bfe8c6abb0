using System.CommandLine;
using Bwtbin.Binning.Components;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Terminal;

namespace Bwtbin.Cli.Commands;

internal sealed class ComponentsCommand : Verb
{
    private readonly IndexArgument input = new();
    private readonly KOption k = new("The length of the k-mer that two reads must share.");
    private readonly Option<string?> output = SharedOptions.TableOutput();
    private readonly Option<bool> strandSpecific = new("--strand-specific")
    {
        Description = "Count only k-mers shared on the same strand.",
    };
    private readonly Option<bool> joinMates = SharedOptions.JoinMates();
    private readonly Option<int?> maxSize = Numbers.Optional(
        "--max-size",
        "Refuse merges that would give a component more reads than this."
    );
    private readonly Option<MarkingScheme> marking = new Choice<MarkingScheme>(
        "--marking",
        "Which repeated k-mers are used to join reads. All give the same components, and the "
            + "default is usually fastest.",
        ("right-maximal", MarkingScheme.RightMaximal),
        ("every-kmer", MarkingScheme.EveryKmer),
        ("submaximal", MarkingScheme.Submaximal)
    );

    public ComponentsCommand()
        : base(
            "components",
            "Give each read its exact connected component under \"shares a k-mer\".",
            "bwtbin components -k 51 -o components.tsv",
            "bwtbin components gut.bwtbin -k auto --join-mates"
        )
    {
        Add(input);
        TakesWithMemoryCap(k, output, strandSpecific, joinMates, maxSize, marking);
    }

    protected override string Execute(Invocation call)
    {
        using var index = input.Open(call);
        using var table = call.Table(call.Get(output));
        var options = new ComponentOptions(k.Values(call, index)[0])
        {
            StrandSpecific = call.Get(strandSpecific),
            JoinMates = call.Get(joinMates),
            MaxSize = call.Get(maxSize),
            Marking = call.Get(marking),
        };

        // A user who names a marking scheme wants it to run.
        var components = call.Has(marking)
            ? ReadComponents.Find(index, options, call.Run)
            : ReadComponents.Find(index, options, SweepCommand.ForestPath(input.PathIn(call)), call.Run);
        table.Row("read", "component");
        table.RowsOfReads(index, call, (read, row) => row.Cell(components.Labels[read]));
        table.Commit();
        return $"{index.Summary.Reads:N0} reads in {components.Count:N0} components";
    }
}
