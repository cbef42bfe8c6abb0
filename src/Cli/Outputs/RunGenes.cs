using System.IO.Compression;
using System.Text.RegularExpressions;
using Bwtbin.Binning.Genes;
using Bwtbin.Binning.Results;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Storage;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Cli.Outputs;

/// <summary>
/// The genes of a run of <c>bin</c>: of each bin, of its further strains, and of the unbinned contigs.
/// </summary>
internal sealed partial class RunGenes(OutputFolder folder)
{
    public const string FolderName = "genes";
    public const string DepthsName = "depth.tsv.gz";
    public const string Unbinned = "unbinned";

    private readonly PendingFolder files = folder.Folder(FolderName, OwnName().IsMatch);

    public static string NameOf(int bin, int strain) =>
        bin == 0 ? Unbinned
        : strain <= 1 ? $"bin_{bin}"
        : $"bin_{bin}_strain_{strain}";

    public void Write(BinningResult result, IReadOnlyList<Sample> samples, bool hasReads, Invocation call)
    {
        List<(string Name, IReadOnlyList<Contig> Contigs, Strain? Strain)> genomes =
        [
            .. result
                .Strains.Where(own => own.Contigs.Count > 0)
                .Select(own => (NameOf(own.Bin, own.Number), own.Contigs, own)),
            (Unbinned, [.. result.Contigs.Where(contig => contig.Bin == 0)], null),
        ];
        var writers = genomes.ConvertAll(own => new GeneFiles(
            new Genome([.. own.Contigs.Select(contig => contig.Named)]),
            [.. own.Contigs.Select(contig => contig.Genes)],
            own.Strain?.Annotation.Code ?? GeneticCode.Standard
        ));
        var depths = new byte[genomes.Count][];
        call.InParallel(
            genomes.Count,
            i =>
            {
                depths[i] = Packed(genomes[i].Contigs.SelectMany(contig => RowsOf(contig, genomes[i].Strain)));
                foreach (var extension in GeneFiles.Extensions)
                {
                    Write(genomes[i].Name + extension, file => writers[i].Write(extension, file));
                }
            }
        );
        Write(
            GeneFiles.SmallSubunitsName,
            file =>
            {
                foreach (var (genome, writer) in genomes.Zip(writers).Where(own => own.First.Strain is not null))
                {
                    writer.WriteSmallSubunit(genome.Name, file);
                }
            }
        );
        files.Write(
            DepthsName,
            stream =>
            {
                stream.Write(
                    Packed([string.Join('\t', ["gene", .. samples.Select(sample => Text.Cell(Text.NameOf(sample)))])])
                );
                Array.ForEach(depths, member => stream.Write(member));
            }
        );

        IEnumerable<float> DepthsOf(Contig contig)
        {
            var own = contig.SampleDepths.ToDictionary();
            return samples.Select((_, sample) => own.GetValueOrDefault(sample).Mean);
        }

        // Reads that fit several strains lie in the contigs of each, so a further strain's genes have its depth.
        IEnumerable<string> RowsOf(Contig contig, Strain? strain) =>
            from gene in GeneFiles
                .Named(contig.Name, contig.Genes)
                .Zip(
                    contig.Strain > 1
                        ? contig.Genes.Select(_ => strain!.Depths.Select(depth => (float)depth))
                        : hasReads ? result.DepthsOfGenes(contig)
                        : Enumerable.Repeat(DepthsOf(contig), contig.Genes.Count)
                )
            where gene.First.Gene.Type == GeneType.Protein
            select string.Join('\t', gene.Second.Select(own => own == 0 ? "0" : $"{own:F2}").Prepend(gene.First.Id));
    }

    /// <summary>Some lines as one member of a gzip file.</summary>
    private static byte[] Packed(IEnumerable<string> lines)
    {
        using var bytes = new MemoryStream();
        using (var text = new StreamWriter(new GZipStream(bytes, CompressionLevel.Fastest, leaveOpen: true)))
        {
            foreach (var line in lines)
            {
                text.Write(line);
                text.Write('\n');
            }
        }

        return bytes.ToArray();
    }

    [GeneratedRegex(@"^((bin_\d+(_strain_\d+)?|unbinned)\.(faa|ffn|gff)(\.fai)?|16s\.fa|depth\.tsv\.gz)$")]
    private static partial Regex OwnName();

    private void Write(string name, Action<TableWriter> write) =>
        files.Write(name, stream =>
        {
            using var file = new TableWriter(stream);
            write(file);
            var checksum = file.Checksum();
            lock (folder.Checksums)
            {
                if (name.EndsWith(GeneFiles.ProteinsExtension, StringComparison.Ordinal))
                {
                    folder.Checksums[$"{FolderName}/{name}"] = checksum;
                }
            }
        });
}
