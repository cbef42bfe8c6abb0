using System.CommandLine;
using Bwtbin.Binning.Comparing;
using Bwtbin.Binning.Extraction;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Outputs;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Commands;

internal sealed class CompareCommand : Verb
{
    private readonly Argument<string[]> folders = new("DIRS")
    {
        Description = "Folders from 'bin', or of FASTA files. Of a run without contigs, the reads are compared.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<string?> identity = Decimals.Option(
        "--min-identity",
        "The nucleotide identity, from 0 to 1, from which two bins are one species. "
            + $"[default: {BinMatcher.SpeciesIdentity}]"
    );
    private readonly Option<string?> representatives = new("--representatives")
    {
        Description = "Also write the best genome of each species to this folder, as species_N.fa.",
        HelpName = "DIR",
    };

    private readonly Option<string?> output = SharedOptions.TableOutput();

    public CompareCommand()
        : base(
            "compare",
            "Match the bins of several runs into species, and give each one's depth in every sample.",
            "bwtbin compare gut/bins skin/bins -o species.tsv",
            "bwtbin compare gut/bins isolates --representatives species"
        )
    {
        Add(folders);
        TakesWithMemoryCap(identity, output, representatives);
    }

    protected override string Execute(Invocation call)
    {
        var minIdentity = call.Get(identity) is { } text
            ? Decimals.Parse(identity, text, 1)
            : BinMatcher.SpeciesIdentity;
        var runs = Array.ConvertAll(call.Get(folders), folder => ComparedRun.Read(FilePaths.Unambiguous(folder), call));
        var matcher = new BinMatcher();
        var additions = Array.ConvertAll(runs, run => Prepare(run, matcher, call));
        using var table = call.Table(call.Get(output));
        using var best = call.Get(representatives) is { } path ? new SpeciesFiles(path, call) : null;
        foreach (var (run, add) in runs.Zip(additions))
        {
            if (run.Genomes.Count == 0)
            {
                call.Warn($"{run.Folder} has no bins, so its samples are left out.");
            }

            add();
        }

        var species = matcher.Match(minIdentity);
        var chosen = best?.Write(species, runs, matcher);
        string[] nameColumn = runs.Any(run => run.Run?.Bins.Exists(bin => bin.Reference is not null) == true)
            ? ["reference"]
            : [];
        string[] bestColumn = chosen is null ? [] : ["representative"];
        table.Row(["species", "bins", "genome_size", "identity", .. SampleTitles(runs), .. nameColumn, .. bestColumn]);
        foreach (var (number, bins) in species.Index())
        {
            table.Row(
                [
                    number + 1,
                    Text.Cell(string.Join(',', bins.Select(bin => runs[bin.Run].NameOf(bin.Bin)))),
                    runs[bins[0].Run][bins[0].Bin]?.Size ?? matcher.SizeOf(bins[0]).Length,
                    $"{bins.Min(bin => bin.Identity):F4}",
                    .. runs.SelectMany((run, i) => DepthsIn(run, [.. bins.Where(bin => bin.Run == i)])),
                    .. nameColumn.Select(_ =>
                        bins.Select(bin => runs[bin.Run][bin.Bin]?.Reference)
                            .FirstOrDefault(name => name is not (null or "NA"), "NA")!
                    ),
                    .. bestColumn.Select(_ =>
                        chosen![number] is { } bin ? Text.Cell(runs[bin.Run].NameOf(bin.Bin)) : "NA"
                    ),
                ]
            );
        }

        best?.Commit();
        table.Commit();
        return $"{species.Sum(bins => bins.Count):N0} bins of {runs.Length:N0} runs in {species.Count:N0} species";
    }

    /// <summary>
    /// Finds the files that a run is compared by, and returns how to add it once the output is started.
    /// </summary>
    private static Action Prepare(ComparedRun compared, BinMatcher matcher, Invocation call)
    {
        if (compared.Run is not { } run)
        {
            return () => matcher.AddGenomes(compared.Genomes, _ => false, call.Run);
        }

        var (genomes, binsPath) = (GenomeFiles.In(run.Folder, call), call.Input(BinFiles.TableIn(run.Folder)));
        if (
            run.Bins
                .Index()
                .All(bin => bin.Item.Contigs is { } count && genomes.ContainsKey(bin.Index + 1) == count > 0)
        )
        {
            new RunCheck(run.Folder, call).Genomes(run);
            return () =>
                matcher.AddGenomes(compared.Genomes, IsMixed, call.Run);
        }

        var indexPath = BinnedIndex.PathFor(binsPath, named: null, call);
        return () =>
        {
            using var index = ReadIndex.Open(indexPath);
            var bins = ReadLabels.Read(binsPath, index).Groups;
            if (!bins.Sizes[1..].SequenceEqual([.. run.Bins.Select(bin => bin.Reads)]))
            {
                throw new InvalidInputException($"the tables in {run.Folder} come from different runs. Bin it again.");
            }

            matcher.Add(index, bins, IsMixed, call.Run);
        };

        bool IsMixed(int bin) => run.Bins[bin - 1].IsMixed;
    }

    /// <summary>A name that several runs have gets its folder before it.</summary>
    private static IEnumerable<string> SampleTitles(ComparedRun[] runs)
    {
        var uses = runs.SelectMany(run => run.Samples).CountBy(name => name).ToDictionary();
        return runs.SelectMany(
            run => run.Samples,
            (run, name) => uses[name] > 1 ? Text.Cell($"{run.Folder}:{name}") : name
        );
    }

    /// <summary>
    /// Of several bins of one species in a run, the most complete gives the depth: the rest are its parts.
    /// </summary>
    private static IEnumerable<string> DepthsIn(ComparedRun run, MatchedBin[] bins) =>
        run.Samples.Select((_, sample) => $"{(bins.Length > 0 ? run[bins[0].Bin]!.Depths[sample] : 0):F2}");
}
