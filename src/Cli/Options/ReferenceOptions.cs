using System.CommandLine;
using Bwtbin.Binning.Comparing;
using Bwtbin.Binning.Results;
using Bwtbin.Binning.Searching;
using Bwtbin.Cli.Outputs;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Reads;

namespace Bwtbin.Cli.Options;

/// <summary>The options of <c>bin</c> that name the bins after reference genomes.</summary>
internal sealed class ReferenceOptions
{
    private const double MinShare = 0.5;

    private readonly Option<string[]> files = new("--references")
    {
        Description =
            "Reference genomes, one to a FASTA file, or folders of them. Each bin is named after the closest, in "
            + "summary.tsv. They do not change the bins.",
        HelpName = "FILE",
        AllowMultipleArgumentsPerToken = true,
    };
    private readonly Option<bool> byRecord = new("--by-record")
    {
        Description = "Take each record of the references as a genome, named by its first word.",
    };

    public IEnumerable<Option> All => [files, byRecord];

    /// <summary>
    /// The references, each read through once: after the binning it would be too late to learn of a fault.
    /// </summary>
    public List<Reference> Read(Invocation call)
    {
        if (call.Get(byRecord) && !call.Has(files))
        {
            throw new UsageException($"{byRecord.Name} needs {files.Name}.");
        }

        string[] paths = [.. call.Get(files).SelectMany(call.Inputs)];
        return
        [
            .. paths.Zip(FileNames.Distinct(paths, SequenceFiles.StemOf), (path, name) =>
            {
                var query = call.Get(byRecord) ? Query.EachRecordOf(path) : Query.AllOf(path, name);
                var records = ReadSource.Unpaired(path).CanReread ? query.CountSequences(call.Run) : 1;
                return new Reference(path, name, query, IsPooled: records > 1 && !call.Get(byRecord));
            }),
        ];
    }

    /// <summary>The name of each bin; null if there are no references.</summary>
    public IReadOnlyList<BinName?>? Name(
        ReadIndex index,
        BinningResult result,
        List<Reference> references,
        Invocation call
    )
    {
        var names =
            references.Count > 0
                ? BinNames.WithShares(index, result, references.Select(one => one.Query), call.Run)
                : null;
        foreach (var reference in references.Where(reference => reference.IsPooled))
        {
            if (names!.Count(name => name?.Reference == reference.Name) is > 1 and var count)
            {
                call.Warn(
                    $"{count:N0} bins are named after {reference.Path}, whose records are taken as one genome. "
                        + $"If each is a genome of its own, add {byRecord.Name}."
                );
            }
        }

        var partial = Enumerable
            .Range(1, names?.Count ?? 0)
            .Where(bin => names![bin - 1] is { Identity: >= BinMatcher.SpeciesIdentity, Share: < MinShare })
            .ToList();
        if (partial.Count > 0)
        {
            call.Warn(
                $"{partial.Count:N0} names explain under half of their bins, such as that of bin {partial[0]}. "
                    + $"See reference_share in {BinFiles.SummaryName}."
            );
        }

        return names;
    }

    /// <summary>A file of references. It is pooled if several records count as one genome.</summary>
    internal sealed record Reference(string Path, string Name, Query Query, bool IsPooled);
}
