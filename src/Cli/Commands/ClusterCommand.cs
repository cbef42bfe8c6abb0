using System.CommandLine;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Outputs;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Storage;
using Bwtbin.ProteinCluster;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Cli.Commands;

internal sealed class ClusterCommand : Verb
{
    private readonly Argument<string[]> inputs = Inputs();
    private readonly Option<string?> output = SharedOptions.Output(
        "The start of the names of the files to write. Without it, the last two FILES are that and a temporary folder, "
            + "as for 'mmseqs easy-linclust'.",
        "PREFIX"
    );
    private readonly Option<bool> clstr = new("--clstr") { Description = "Also write CD-HIT's file, PREFIX.clstr." };
    private readonly Option<string?> earlier = new("--from")
    {
        Description = "linclust: go on from the file of 'cluster-step greedy'.",
        HelpName = "FILE",
    };
    private readonly Option<bool> sizeOut = new("--sizeout")
    {
        Description = "Write each cluster's records, or with --sizein its reads, into its representative's header.",
    };
    private readonly ClusterOptionSet settings = new();
    private readonly MmseqsOptionSet mmseqs = new();

    public ClusterCommand()
        : base(
            "cluster",
            "Cluster proteins or genes by identity, in linear time.",
            "bwtbin cluster proteins.fa -o families --min-seq-id 0.5",
            "bwtbin cluster genes.fa -o otus --algorithm clusterize --min-seq-id 0.97",
            "bwtbin cluster proteins.fa -o levels --min-seq-id 0.9,0.5",
            "bwtbin cluster genes.fa catalogue tmp --min-seq-id 0.95 -c 0.9 --cov-mode 1"
        )
    {
        Add(inputs);
        TakesWithMemoryCap([output, .. settings.All, clstr, sizeOut, earlier, .. mmseqs.All]);
    }

    public static Argument<string[]> Inputs() =>
        new("FILES")
        {
            Description = "Proteins or genes, as FASTA or FASTQ, plain or compressed.",
            Arity = ArgumentArity.OneOrMore,
        };

    protected override string Execute(Invocation call)
    {
        mmseqs.Apply(call);
        var options = settings.Read(call, alsoOfLinclust: earlier) with { MaxTableBytes = mmseqs.MaxTableBytes(call) };
        var (files, prefix) = call.Get(output) is { } given ? (call.Get(inputs), given) : InMmseqsForm(call);
        var paths = Array.ConvertAll(files, file => call.Input(file == "stdin" && !File.Exists(file) ? "-" : file));
        var jobFile = call.Get(earlier) is { } job ? call.Input(job) : null;
        var style = new ClusterStyle(call.Get(clstr), !call.Has(output), options.ByAbundance, call.Get(sizeOut));
        var name = Path.GetFileName(prefix) is { Length: > 0 } stem
            ? stem
            : throw new UsageException($"the output is the start of a file name, such as {prefix}clusters.");
        using var folder = new OutputFolder(
            Path.GetDirectoryName(prefix) is { Length: > 0 } parent ? parent : ".",
            name,
            call
        );
        var final = new ClusterFiles(folder, name, style);
        var perLevel =
            options.MinIdentities.Count > 1
                ? options
                    .MinIdentities.Select(identity => new ClusterFiles(folder, $"{name}_{identity}", style))
                    .ToList()
                : [];

        using var sequences = SequenceSet.Read(paths, call.Run);
        mmseqs.CheckGapCosts(() => options.Type ?? sequences.GuessType(), call);
        var levels = jobFile is null
            ? SequenceClusterer.Cluster(sequences, options, call.Run)
            : SequenceClusterer.Resume(sequences, (LinclustOptions)options, jobFile, call.Run);
        ClusterFiles.WarnOfRepeatedIds(sequences, style, call);
        foreach (var (writer, level) in perLevel.Zip(levels).Append((final, levels[^1])))
        {
            writer.Write(sequences, level, call.Run);
        }

        folder.Commit();
        var kind = levels[0].Type == SequenceType.Protein ? "proteins" : "nucleotide sequences";
        return $"{sequences.Count:N0} {kind} in "
            + $"{string.Join(", then ", levels.Select(level => $"{level.Clusters.Count:N0}"))} clusters";
    }

    /// <summary>FILES PREFIX TMP. A forgotten -o must not turn an input into the prefix of the outputs.</summary>
    private (string[] Files, string Prefix) InMmseqsForm(Invocation call)
    {
        if (call.Get(inputs) is not [_, .., var prefix, var folder] words || File.Exists(FilePaths.Unambiguous(folder)))
        {
            throw new UsageException(
                "name the output with -o PREFIX, or end with PREFIX and a temporary folder, as for MMseqs2."
            );
        }

        if (!words.AsSpan(..^2).Contains(prefix) && LooksLikeSequences(FilePaths.Unambiguous(prefix)))
        {
            throw new UsageException(
                $"without -o, {prefix} would be the start of the outputs' names, but it is a file of sequences. "
                    + "Name the output with -o PREFIX."
            );
        }

        call.UseTempFolder(Directory.CreateDirectory(FilePaths.Unambiguous(folder)).FullName);
        return (words[..^2], prefix);
    }

    private static bool LooksLikeSequences(string path)
    {
        if (
            !File.Exists(path)
            || FilePaths.IsDevice(path)
            || Path.GetExtension(path) is ".faa" or ".gz" or ".bz2" or ".xz" or ".zst"
            || SequenceFiles.HasExtension(path)
        )
        {
            return File.Exists(path);
        }

        using var text = File.OpenText(path);
        return text.Read() is '>' or '@';
    }
}
