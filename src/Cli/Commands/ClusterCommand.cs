using System.CommandLine;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Outputs;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index.Memory;
using Bwtbin.ProteinCluster;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Cli.Commands;

internal sealed class ClusterCommand : Verb
{
    private readonly Argument<string[]> inputs = Inputs();
    private readonly Option<string?> output = SharedOptions.Output(
        "The start of the names of the files to write.",
        "PREFIX",
        isRequired: true
    );
    private readonly Option<bool> clstr = new("--clstr") { Description = "Also write CD-HIT's file, PREFIX.clstr." };
    private readonly Option<string?> earlier = new("--from")
    {
        Description = "linclust: go on from the file of 'cluster-step greedy'.",
        HelpName = "FILE",
    };
    private readonly ClusterOptionSet settings = new();

    public ClusterCommand()
        : base(
            "cluster",
            "Cluster proteins or genes by identity, in linear time.",
            "bwtbin cluster proteins.fa -o families --min-seq-id 0.5",
            "bwtbin cluster genes.fa -o otus --algorithm clusterize --min-seq-id 0.97",
            "bwtbin cluster proteins.fa -o levels --min-seq-id 0.9,0.5"
        )
    {
        Add(inputs);
        TakesWithMemoryCap([output, .. settings.All, clstr, earlier]);
    }

    public static Argument<string[]> Inputs() =>
        new("FILES")
        {
            Description = "Proteins or genes, as FASTA or FASTQ, plain or compressed.",
            Arity = ArgumentArity.OneOrMore,
        };

    /// <summary>Reads the sequences, and refuses to cluster them if that cannot fit.</summary>
    public static SequenceSet Read(string[] paths, ClusterOptions options, Invocation call)
    {
        using var owner = new Ownership();
        var sequences = owner.Add(SequenceSet.Read(paths, call.Run));
        if (sequences.HeldBytes > 0 && !ClusterNeeds.Of(sequences, options, call.Run).Fits(call.Run))
        {
            sequences.MoveToDisk(call.Run);
        }

        call.Fit(ClusterNeeds.Of(sequences, options, call.Run));
        sequences.Confine(call.Run);
        owner.Transfer();
        return sequences;
    }

    protected override string Execute(Invocation call)
    {
        var options = settings.Read(call, alsoOfLinclust: earlier);
        var paths = Array.ConvertAll(call.Get(inputs), call.Input);
        string[] earlierJobs = call.Get(earlier) is { } job ? [call.Input(job)] : [];
        var prefix = call.Get(output)!;
        var name = Path.GetFileName(prefix) is { Length: > 0 } stem
            ? stem
            : throw new UsageException($"-o takes the start of a file name, such as {prefix}clusters.");
        using var folder = new OutputFolder(
            Path.GetDirectoryName(prefix) is { Length: > 0 } parent ? parent : ".",
            name,
            call
        );
        var final = new ClusterFiles(folder, name, call.Get(clstr));
        var perLevel =
            options.MinIdentities.Count > 1
                ? options
                    .MinIdentities.Select(identity => new ClusterFiles(folder, $"{name}_{identity}", call.Get(clstr)))
                    .ToList()
                : [];

        using var sequences = Read(paths, options, call);
        ClusterFiles.WarnOfRepeatedIds(sequences, call);
        var levels = SequenceClusterer.Cluster(sequences, options, earlierJobs, call.Run);
        foreach (var (files, level) in perLevel.Zip(levels).Append((final, levels[^1])))
        {
            files.Write(sequences, level);
        }

        folder.Commit();
        var kind = levels[0].Type == SequenceType.Protein ? "proteins" : "nucleotide sequences";
        return $"{sequences.Count:N0} {kind} in "
            + $"{string.Join(", then ", levels.Select(level => $"{level.Clusters.Count:N0}"))} clusters";
    }
}
