using System.Globalization;
using System.IO.Compression;
using System.Text;
using Bwtbin.Binning.Genes;
using Bwtbin.Binning.Markers;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;

namespace Bwtbin.Cli.Outputs;

/// <summary>A protein of a finished run.</summary>
/// <param name="Header">Its line in a FASTA file, without the first letter.</param>
/// <param name="Letters">Its residues.</param>
/// <param name="Bin">Its bin, or 0.</param>
/// <param name="Strain">Its strain, where that is not the bin's own genome; otherwise 1.</param>
/// <param name="Depths">Its gene's depth in each of the run's samples.</param>
internal sealed record RunProtein(string Header, string Letters, int Bin, int Strain, float[] Depths);

/// <summary>The proteins of a folder from <c>bin</c>. Those of a folder of 0.6.0 are found now.</summary>
internal sealed class RunProteins
{
    private readonly string folder;
    private readonly Invocation call;
    private readonly bool hasGenes;

    public RunProteins(string folder, Invocation call)
    {
        (this.folder, this.call) = (folder, call);
        var (run, bins) = (FinishedRun.Read(folder, call), GenomeFiles.In(folder, call));
        var check = bins.ContainsKey(0)
            ? new RunCheck(folder, call)
            : throw BinFiles.Lacks(folder, GenomeFiles.UnbinnedName);
        check.Genomes(run);
        hasGenes = check.Proteins();
        var strains = StrainFiles.In(folder, call);
        Genomes =
        [
            .. from bin in bins.Keys.OrderBy(bin => bin == 0)
            from strain in strains[bin].Select(own => own.Number).DefaultIfEmpty(1)
            where strain == 1 || hasGenes
            select (bin, strain),
        ];
        Samples = hasGenes
            ? [.. DepthRows().First()[1..]]
            : [.. DepthRows().First().Skip(3).Where((_, i) => i % 2 == 0)];
        if (!hasGenes)
        {
            call.Warn($"{folder} is from a release that wrote no genes, so each of its genes has its contig's depth.");
        }
    }

    public List<string> Samples { get; }

    /// <summary>Those that have contigs, and last the unbinned ones as bin 0.</summary>
    public List<(int Bin, int Strain)> Genomes { get; }

    private string DepthsPath =>
        call.Input(
            hasGenes
                ? Path.Combine(folder, RunGenes.FolderName, RunGenes.DepthsName)
                : Path.Combine(folder, GenomeFiles.DepthsName)
        );

    public IEnumerable<RunProtein> All() => hasGenes ? Written() : Found();

    private IEnumerable<RunProtein> Written()
    {
        using var rows = DepthRows().Skip(1).GetEnumerator();
        foreach (var (bin, strain) in Genomes)
        {
            var path = Path.Combine(
                folder,
                RunGenes.FolderName,
                RunGenes.NameOf(bin, strain) + GeneFiles.ProteinsExtension
            );
            foreach (
                var record in File.ReadAllText(call.Input(path)).Split('>').Skip(1).Select(text => text.Split('\n'))
            )
            {
                var isNext = rows.MoveNext() && record[0].StartsWith($"{rows.Current[0]} ", StringComparison.Ordinal);
                yield return new(
                    record[0],
                    string.Concat(record[1..]),
                    bin,
                    strain,
                    NumbersOf(isNext ? rows.Current[1..] : null)
                );
            }
        }
    }

    private IEnumerable<RunProtein> Found()
    {
        var ofContigs = DepthRows()
            .Skip(1)
            .DistinctBy(row => row[0])
            .ToDictionary(row => row[0], row => NumbersOf([.. row.Skip(3).Where((_, i) => i % 2 == 0)]));
        return from own in Genomes
               let path = GenomeFiles.PathOf(folder, own.Bin)
               where new FileInfo(path).Length > 0
               from found in Annotation.OfFiles(
                   [path],
                   own.Bin == 0 ? AnnotationScope.Mixture : AnnotationScope.Genes,
                   call.Run
               )
               from contig in found.Genome.Sequences.Zip(found.Annotation.Genes)
               from gene in GeneFiles.Named(contig.First.Name, contig.Second)
               where gene.Gene.Type == GeneType.Protein
               select new RunProtein(
                   GeneFiles.HeaderOf(gene.Id, gene.Gene),
                   Encoding.ASCII.GetString(gene.Gene.ProteinIn(contig.First.Letters.Span, found.Annotation.Code)),
                   own.Bin,
                   own.Strain,
                   ofContigs.GetValueOrDefault(contig.First.Name) ?? NumbersOf(null)
               );
    }

    private float[] NumbersOf(string[]? cells) =>
        cells?.Length == Samples.Count
            ? Array.ConvertAll(
                cells,
                cell => float.TryParse(cell, CultureInfo.InvariantCulture, out var depth) ? depth : throw Damaged()
            )
            : throw Damaged();

    private InvalidInputException Damaged() =>
        new($"{DepthsPath} is missing, cut short, or not as 'bin' wrote it. Bin the reads again.");

    private IEnumerable<string[]> DepthRows()
    {
        using var file = File.Exists(DepthsPath) ? File.OpenRead(DepthsPath) : throw Damaged();
        using var text = new StreamReader(hasGenes ? new GZipStream(file, CompressionMode.Decompress) : file);
        for (var line = Next() ?? throw Damaged(); line is not null; line = Next())
        {
            yield return line.Split('\t');
        }

        string? Next()
        {
            try
            {
                return text.ReadLine();
            }
            catch (InvalidDataException)
            {
                throw Damaged();
            }
        }
    }
}
