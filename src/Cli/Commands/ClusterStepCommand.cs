using System.CommandLine;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index.Execution;
using Bwtbin.ProteinCluster;
using Bwtbin.ProteinCluster.Jobs;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Cli.Commands;

internal sealed class ClusterStepCommand : Verb
{
    private readonly Argument<string> step = new("STEP")
    {
        Description = "Match a part of the k-mers, align a part of the matches, or join the parts.",
    };
    private readonly Argument<string[]> inputs = ClusterCommand.Inputs();
    private readonly Option<string?> output = SharedOptions.Output("The file for the next jobs.", isRequired: true);
    private readonly Option<Part?> part = Numbers.PartOf(
        "--part",
        "This job's part of the k-mers or the alignments. [default: 1/1]"
    );
    private readonly Option<string[]> earlier = new("--from")
    {
        Description = "The last greedy step's file, if there was one, and every part of the step before this.",
        HelpName = "FILE",
        AllowMultipleArgumentsPerToken = true,
    };

    private readonly ClusterOptionSet settings = new();

    public ClusterStepCommand()
        : base(
            "cluster-step",
            "Do one job of a pass of Linclust, for a workflow. 'cluster --from' finishes the work.",
            "bwtbin cluster-step kmers proteins.fa --part 1/2 -o kmers1",
            "bwtbin cluster-step align proteins.fa --part 1/1 -o align1 --from kmers1 kmers2",
            "bwtbin cluster-step greedy proteins.fa -o pass1 --from align1"
        )
    {
        Add(step.AcceptOnlyFromAmong([.. Enum.GetNames<JobStep>().Select(name => name.ToLowerInvariant())]));
        Add(inputs);
        TakesWithMemoryCap([output, part, earlier, .. settings.OfLinclustAlone]);
    }

    protected override string Execute(Invocation call)
    {
        var options = (LinclustOptions)settings.Read(call);
        var chosen = Enum.Parse<JobStep>(call.Get(step), ignoreCase: true);
        if (chosen == JobStep.Greedy && call.Has(part))
        {
            throw new UsageException($"the greedy step is one job. Leave out {part.Name}.");
        }

        var paths = Array.ConvertAll(call.Get(inputs), call.Input);
        var files = Array.ConvertAll(call.Get(earlier), call.Input);
        using var file = call.Output(call.Get(output)!);
        using var sequences = SequenceSet.Read(paths, call.Run);
        using var job = new LinclustJob(sequences, options, files, call.Run);
        var outcome = job.Run(chosen, call.Get(part) ?? Part.Whole, file.Stream);
        file.Commit();
        return outcome;
    }
}
