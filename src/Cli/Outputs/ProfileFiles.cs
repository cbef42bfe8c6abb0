using Bwtbin.Binning.Comparing;
using Bwtbin.Binning.Profiling;
using Bwtbin.Binning.Strains;
using Bwtbin.Cli.Reports;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Outputs;

/// <summary>The tables of a run of <c>profile</c>. Where they speak of a bin, that is a genome's number.</summary>
internal sealed class ProfileFiles(OutputFolder folder, bool withBam)
{
    private const string GenomesName = "genomes.tsv";

    private readonly TableWriter genomes = folder.Table(GenomesName);
    private readonly TableWriter abundance = folder.Table(BinFiles.AbundanceName);
    private readonly TableWriter profile = folder.Table("profile.tsv");
    private readonly TableWriter strains = folder.Table(StrainFiles.TableName);
    private readonly TableWriter totals = folder.Table("unexplained.tsv");
    private readonly TableWriter report = folder.Table("report.html");
    private readonly PendingFile pileups = folder.File(BinFiles.PileupName);
    private readonly PendingFile? bam = withBam ? folder.File(BinFiles.BamName) : null;
    private readonly TableWriter json = folder.Table(BinFiles.RecordName);

    /// <summary>
    /// By number, the name and the file of each genome of a folder from <c>profile</c>. Any other folder has none.
    /// </summary>
    public static Dictionary<int, (string Name, string Path)> GenomesIn(string folder, Invocation call) =>
        Path.Combine(folder, GenomesName) is var path && File.Exists(path)
            ? File.ReadLines(call.Input(path))
                .Skip(1)
                .Select(line => line.Split('\t'))
                .Index()
                .Where(row => row.Item.Length > 3)
                .ToDictionary(row => row.Index + 1, row => (row.Item[1], row.Item[3]))
            : [];

    public void Write(
        ProfileFolder study,
        List<GenomeFile> files,
        List<SampleProfile> samples,
        Taxonomy? taxonomy,
        RunRecord record
    )
    {
        var names = samples.ConvertAll(sample => Text.NameOfSample(sample.Name));
        var lineages = files.ConvertAll(file => taxonomy?.Of(file.Name));
        genomes.Row("bin", "genome", "length", "path", "lineage");
        foreach (var (i, (file, length)) in files.Zip(study.Lengths).Index())
        {
            genomes.Row(
                i + 1,
                Text.Cell(file.Name),
                length,
                Text.Flat(Path.GetFullPath(file.Path)),
                lineages[i] is { } own ? Text.Cell(Taxonomy.TextOf(own)) : "NA"
            );
        }

        WriteDepths(files, samples, names);
        WriteShares(files, samples, names, taxonomy is null ? null : lineages);
        var page = new ProfileReport(files, samples, lineages);
        PileupFile.Write(
            pileups.Stream,
            [.. samples.Select(own => new Sample(own.Name, Reads: 0))],
            study.Pileups(samples).Select(page.Seen),
            files.Count
        );
        folder.AddChecksum(BinFiles.PileupName, pileups);
        folder.Checksums[StrainFiles.TableName] = strains.Checksum();
        report.Line(page.Html());
        if (bam is not null)
        {
            study.WriteBam(bam.Stream, samples, names.ConvertAll(Text.Flat));
        }

        record.Write(json, index: null, result: null, folder.Checksums);
    }

    private void WriteDepths(List<GenomeFile> files, List<SampleProfile> samples, List<string> names)
    {
        abundance.Row("genome", "sample", "depth", "breadth", "identity");
        strains.Row(
            ["bin", "strain", "genome", .. names.Select(name => $"{StrainFiles.DepthPrefix}{Text.Flat(name)}")]
        );
        foreach (var (i, file) in files.Index())
        {
            foreach (var (name, own) in names.Zip(samples.Select(sample => sample.Genomes[i])))
            {
                abundance.Row(
                    Text.Cell(file.Name),
                    Text.Cell(name),
                    $"{own.Depth:0.####}",
                    $"{own.Breadth:0.####}",
                    Text.Fraction(own.Depth > 0 ? own.Identity : null)
                );
            }

            for (var strain = 0; strain <= file.Strains.Count; strain++)
            {
                strains.Row(
                    [
                        i + 1,
                        strain + 1,
                        Text.Cell(file.Name),
                        .. samples.Select(sample => $"{sample.Genomes[i].Strains[strain]:0.###}"),
                    ]
                );
            }
        }
    }

    private void WriteShares(
        List<GenomeFile> files,
        List<SampleProfile> samples,
        List<string> names,
        List<IReadOnlyList<string>?>? lineages
    )
    {
        var ranks = lineages is null ? [] : Taxonomy.Ranks;
        profile.Row(["genome", "reference", .. names.Select(Text.Unquoted), .. ranks]);
        profile.Row(
            ["unexplained", "NA", .. samples.Select(sample => Percent(sample.Unexplained)), .. ranks.Select(_ => "NA")]
        );
        foreach (var (i, file) in files.Index())
        {
            profile.Row(
                [
                    Text.Unquoted(file.Name),
                    "NA",
                    .. samples.Select(sample => Percent(sample.Genomes[i].Share)),
                    .. BinLabels.CellsOf(lineages?[i]).Take(ranks.Count),
                ]
            );
        }

        totals.Row("sample", "bases", "genomes", "unexplained");
        foreach (var (name, sample) in names.Zip(samples))
        {
            totals.Row(
                Text.Cell(name),
                sample.Bases,
                sample.Genomes.Count(own => own.Depth > 0),
                Percent(sample.Unexplained)
            );
        }

        static string Percent(double share) => $"{100 * share:0.######}";
    }
}
