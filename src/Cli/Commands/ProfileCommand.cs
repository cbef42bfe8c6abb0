using System.CommandLine;
using Bwtbin.Binning.Comparing;
using Bwtbin.Binning.Profiling;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Outputs;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Commands;

internal sealed class ProfileCommand : Verb
{
    private const string SamplesFolder = "samples";

    private readonly ReadOptions reads;

    private readonly Option<string[]> genomes = new("--genomes")
    {
        Description = "A FASTA file for each genome, folders of them, or a folder from 'bin'.",
        HelpName = "FILE",
        AllowMultipleArgumentsPerToken = true,
        Required = true,
    };

    private readonly Option<string?> output = SharedOptions.Output(
        "The folder for the results. The samples that it has stay.",
        "DIR",
        isRequired: true
    );

    private readonly Option<string[]> earlier = new("--from")
    {
        Description = "Take over the samples of these other folders from 'profile'.",
        HelpName = "DIR",
        AllowMultipleArgumentsPerToken = true,
    };

    private readonly Option<bool> bam = new("--bam")
    {
        Description = $"Also write the reads on the genomes, sorted, to DIR/{BinFiles.BamName}.",
    };

    private readonly Option<string?> sample = SharedOptions.Sample();
    private readonly Option<string[]> taxonomy = ReferenceOptions.TaxonomyOption();

    public ProfileCommand()
        : base(
            "profile",
            "Give the depth, breadth and identity of some genomes in each of any number of samples.",
            "bwtbin profile --genomes species --samples samples.tsv -o profile",
            "bwtbin profile --genomes bins -1 late_R1.fq.gz -2 late_R2.fq.gz --sample late -o profile"
        )
    {
        reads = new ReadOptions(this, "An index, unpaired reads, or BAM.");
        TakesWithMemoryCap(genomes, output, earlier, bam, sample, taxonomy);
    }

    protected override string Execute(Invocation call)
    {
        var sources = reads.Sources(call, sample);
        var samples = sources.Count == 0 && call.Has(earlier) ? [] : ReadOptions.SamplesOf(sources, call);
        var files = GenomeInputs.Of(call.Get(genomes), call);
        var lineages = call.Has(taxonomy) ? new Taxonomy(call.Get(taxonomy).Select(call.Input), call.Run) : null;
        var path = FilePaths.Unambiguous(call.Get(output)!);
        if (files.Count == 0 || GenomeInputs.IsRun(path))
        {
            throw new InvalidInputException(
                files.Count == 0
                    ? "there are no genomes to look for."
                    : $"{path} is a folder from 'bin'. Name another with -o."
            );
        }

        using var folder = new OutputFolder(path, "bin", call);
        MemoryOptions.PreferTempFolder(path, call);
        var (tables, record) = (new ProfileFiles(folder, call.Get(bam)), new RunRecord(null, call));
        using var study = new ProfileFolder(Path.Combine(path, SamplesFolder), files, call.Run);
        foreach (var other in call.Get(earlier).Select(own => Path.Combine(FilePaths.Unambiguous(own), SamplesFolder)))
        {
            study.CopyFrom(
                Directory.Exists(other)
                    ? other
                    : throw new InvalidInputException($"{Path.GetDirectoryName(other)} is no folder from 'profile'.")
            );
        }

        var mapped = record.Time("samples", () => samples.Count(own => study.Add(own, call.Get(bam))));
        var places = samples.Index().ToDictionary(own => own.Item.Name, own => own.Index);
        var all = study.Finished().OrderBy(own => places.GetValueOrDefault(own.Name, -1)).ToList();
        if (!call.Get(bam) && File.Exists(Path.Combine(path, BinFiles.BamName)))
        {
            call.Warn(
                $"{Path.Combine(path, BinFiles.BamName)} is from an earlier run, and may lack samples. "
                    + $"Add {bam.Name} to renew it."
            );
        }

        tables.Write(study, files, all, lineages, record);
        folder.Commit();
        return $"{Text.Counted(files.Count, "genome")} in {Text.Counted(all.Count, "sample")}, "
            + $"of which {mapped:N0} had to be mapped";
    }
}
