using System.CommandLine;
using Bwtbin.Binning.Strains;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Outputs;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Commands;

internal sealed class StrainsCommand : Verb
{
    private readonly Argument<string> folder = new("DIR") { Description = "A folder from 'bin' or 'profile'." };
    private readonly Option<int?> bin = Numbers.Optional("--bin", "Look at this bin only. [default: all]");
    private readonly Option<string?> vcf = new("--vcf")
    {
        Description = "Also write the substitutions in each sample to this file, as VCF.",
        HelpName = "FILE",
    };
    private readonly Option<string?> consensus = new("--consensus")
    {
        Description = "Also write one sample's own version of the contigs to this FASTA file.",
        HelpName = "FILE",
    };
    private readonly Option<string?> sample = new("--sample")
    {
        Description = "The sample for --consensus, if there are several.",
        HelpName = "NAME",
    };
    private readonly Option<string?> output = SharedOptions.TableOutput();

    public StrainsCommand()
        : base(
            "strains",
            "Say for each bin whether each two samples have the same strain of it.",
            "bwtbin strains bins",
            "bwtbin strains bins --bin 3 --vcf bin_3.vcf --consensus day14.fa --sample day14"
        )
    {
        Add(folder);
        Takes(bin, vcf, consensus, sample, output);
    }

    protected override string Execute(Invocation call)
    {
        if (call.Has(sample) && !call.Has(consensus))
        {
            throw new UsageException($"{sample.Name} chooses the sample for {consensus.Name}. Give that too.");
        }

        var path = FilePaths.Unambiguous(call.Get(folder));
        var (pileups, genomes) = (PileupsIn(path, call), GenomeFiles.In(path, call));
        var (check, given) = (new RunCheck(path, call), ProfileFiles.GenomesIn(path, call));
        check.Pileups();
        using var file = new PileupFile(pileups);
        List<string> names = [.. file.Samples.Select(Text.NameOfSample)];
        var strains = StrainFiles.In(path, call);
        if (strains.SelectMany(own => own).Any(strain => strain.Depths.Length != names.Count))
        {
            throw new InvalidInputException(
                $"{Path.Combine(path, StrainFiles.TableName)} is from another run than {pileups}. Bin the reads again."
            );
        }

        int? chosen = call.Has(consensus) ? SampleAmong(names, call) : null;
        using var table = call.Table(call.Get(output));
        using var variants = call.Get(vcf) is { } vcfPath ? call.Table(vcfPath) : null;
        using var contigs = call.Get(consensus) is { } fastaPath ? call.Table(fastaPath) : null;

        // The first pass also finds any damage before a row is written.
        var all = new List<IReadOnlyList<(string Name, int Length)>>();
        foreach (var one in Wanted(file, call))
        {
            check.GenomeOf(one);
            all.Add(one.Contigs);
        }

        if (all.Count == 0 && call.Get(bin) is { } missing)
        {
            throw new InvalidInputException($"{path} has no bin {missing}. Its bins are in {BinFiles.SummaryName}.");
        }

        if (names.Count < 2 && variants is null && contigs is null)
        {
            call.Warn("there is only one sample, and so nothing to compare. Bin several together, with --samples.");
        }

        var tables = new StrainTables(table, variants, names, all.SelectMany(own => own));
        using var again = new PileupFile(pileups);
        foreach (var one in Wanted(again, call))
        {
            var (genome, fasta) = given.GetValueOrDefault(
                one.Bin,
                ($"bin_{one.Bin}", genomes.GetValueOrDefault(one.Bin) ?? GenomeFiles.PathOf(path, one.Bin))
            );
            tables.Write(one, genome, [.. strains[one.Bin]], call.Run);
            var own = chosen is { } number && one.Contigs.Count > 0
                ? one.Consensus(number, fasta, call.Run)
                : [];
            foreach (var (name, letters) in own)
            {
                GenomeFiles.WriteRecord(contigs!, $"{name} sample={Text.Flat(names[chosen!.Value])}", letters);
            }
        }

        variants?.Commit();
        contigs?.Commit();
        table.Commit();
        return $"{Text.Counted(all.Count, "bin")} in {Text.Counted(names.Count, "sample")}";
    }

    private static string PileupsIn(string folder, Invocation call) =>
        Path.Combine(folder, BinFiles.PileupName) is var path && File.Exists(path)
            ? call.Input(path)
            : throw BinFiles.Lacks(folder, BinFiles.PileupName);

    private IEnumerable<BinPileup> Wanted(PileupFile file, Invocation call) =>
        file.Bins().Where(one => one.Bin == (call.Get(bin) ?? one.Bin));

    private int SampleAmong(List<string> names, Invocation call) =>
        (call.Get(sample) is { } name ? names.IndexOf(name) : names.Count == 1 ? 0 : -1) is >= 0 and var number
            ? number
            : throw new UsageException(
                $"{consensus.Name} needs {sample.Name}, with one of these: {Text.Flat(string.Join(", ", names))}."
            );
}
