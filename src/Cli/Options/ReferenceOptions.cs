using System.CommandLine;
using Bwtbin.Binning.Comparing;
using Bwtbin.Binning.Genes;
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
            "Reference genomes, one to a FASTA file, or folders of them, or a file from 'sketch'. "
            + "Each bin is named after the closest, in summary.tsv. They do not change the bins.",
        HelpName = "FILE",
        AllowMultipleArgumentsPerToken = true,
    };
    private readonly Option<bool> byRecord = new("--by-record")
    {
        Description = "Take each record of the references as a genome, named by its first word.",
    };

    private readonly Option<string[]> taxonomy = TaxonomyOption();

    public IEnumerable<Option> All => [files, byRecord, taxonomy];

    public static Option<string[]> TaxonomyOption() =>
        new("--taxonomy")
        {
            Description =
                "GTDB's tables of lineages for the references or genomes, or GTDB-Tk's summaries of the bins.",
            HelpName = "TABLE",
            AllowMultipleArgumentsPerToken = true,
        };

    /// <summary>
    /// The references, each read through once: after the binning it would be too late to learn of a fault.
    /// </summary>
    public Given Read(Invocation call)
    {
        if (call.Get(byRecord) && !call.Has(files))
        {
            throw new UsageException($"{byRecord.Name} needs {files.Name}.");
        }

        var all = call.Get(files).SelectMany(call.Inputs).ToLookup(ReferenceSketch.IsSketch);
        List<string> paths = [.. all[false]], sketches = [.. all[true]];
        sketches.ForEach(path => ReferenceSketch.Check(path));
        List<Reference> genomes =
        [
            .. paths.Zip(FileNames.Distinct(paths, SequenceFiles.StemOf), (path, name) =>
            {
                var query = call.Get(byRecord) ? Query.EachRecordOf(path) : Query.AllOf(path, name);
                var records = ReadSource.Unpaired(path).CanReread ? query.CountSequences(call.Run) : 1;
                return new Reference(path, name, query, IsPooled: records > 1 && !call.Get(byRecord));
            }),
        ];
        return new(
            genomes,
            sketches,
            call.Has(taxonomy) ? new Taxonomy(call.Get(taxonomy).Select(call.Input), call.Run) : null
        );
    }

    /// <summary>The names and lineages of the bins. The index is the one that they were made from, if any.</summary>
    public BinLabels Name(ReadIndex? index, BinningResult result, Given given, Invocation call)
    {
        var names = ClosestOf(index, result, given, call);
        if (given.Taxonomy is not { } known)
        {
            return new(names, null);
        }

        var lineages = result
            .Summaries.Select(bin =>
                known.Of($"bin_{bin.Bin}")
                ?? (names?[bin.Bin - 1] is { } name ? known.Of(name.Reference, name.Identity) : null)
            )
            .ToList();
        if (lineages.Count > 0 && lineages.TrueForAll(lineage => lineage is null))
        {
            call.Warn($"{taxonomy.Name} has no lineage for any bin, nor for its closest reference.");
        }

        return new(names, lineages);
    }

    private IReadOnlyList<BinName?>? ClosestOf(ReadIndex? index, BinningResult result, Given given, Invocation call)
    {
        var (references, queries) = (given.Genomes, given.Genomes.Select(one => one.Query));
        var names =
            references.Count == 0 ? null
            : index is null ? BinNames.WithShares(result, queries, call.Run)
            : BinNames.WithShares(index, result, queries, call.Run);
        if (given.Sketches.Count > 0)
        {
            var contigs = result.Contigs.ToLookup(contig => contig.Bin, contig => contig.Named);
            var sketched = ReferenceSketch.Name(
                [.. result.Summaries.Select(bin => new Genome([.. contigs[bin.Bin]]))],
                given.Sketches,
                call.Run
            );
            names =
            [
                .. sketched.Select((name, i) => names?[i] is { } own && !(name?.Identity > own.Identity) ? own : name),
            ];
        }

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

    /// <summary>All that names the bins.</summary>
    internal sealed record Given(List<Reference> Genomes, List<string> Sketches, Taxonomy? Taxonomy);

    /// <summary>A file of references. It is pooled if several records count as one genome.</summary>
    internal sealed record Reference(string Path, string Name, Query Query, bool IsPooled);
}
