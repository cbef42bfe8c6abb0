using Bwtbin.Binning.Genes;
using Bwtbin.Cli.Terminal;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Cli.Outputs;

/// <summary>The genes of one genome, as GFF3 and as FASTA.</summary>
/// <param name="genome">Its sequences.</param>
/// <param name="genes">By sequence, its genes from left to right.</param>
/// <param name="code">Its genetic code.</param>
internal sealed class GeneFiles(Genome genome, IReadOnlyList<IReadOnlyList<Gene>> genes, GeneticCode code)
{
    public const string SmallSubunitsName = "16s.fa";
    public const string ProteinsExtension = ".faa";

    // A shorter part of a 16S hardly names a genus.
    private const int MinSmallSubunit = 400;

    public static string[] Extensions { get; } = [ProteinsExtension, ".ffn", ".gff"];

    /// <summary>A protein is numbered along its contig, as by Prodigal. RNAs have numbers of their own.</summary>
    public static IEnumerable<(string Id, Gene Gene)> Named(string contig, IEnumerable<Gene> own)
    {
        var (proteins, rnas) = (0, 0);
        return own.Select(gene =>
            (gene.Type == GeneType.Protein ? $"{contig}_{++proteins}" : $"{contig}_rna{++rnas}", gene)
        );
    }

    /// <summary>Writes the file with one of the <see cref="Extensions"/>.</summary>
    public void Write(string extension, TableWriter file)
    {
        if (extension == ".gff")
        {
            WriteGff(file);
            return;
        }

        foreach (
            var (sequence, id, gene) in All()
                .Where(own => extension != ProteinsExtension || own.Gene.Type == GeneType.Protein)
        )
        {
            var letters = sequence.Letters.Span;
            GenomeFiles.WriteRecord(
                file,
                HeaderOf(id, gene),
                extension == ProteinsExtension ? gene.ProteinIn(letters, code) : gene.LettersIn(letters)
            );
        }
    }

    /// <summary>Adds its best 16S to a file, under the genome's name.</summary>
    public void WriteSmallSubunit(string name, TableWriter file)
    {
        var copies = All().Where(own => own.Gene is { Product: "16S", Length: >= MinSmallSubunit });
        foreach (var (sequence, id, gene) in copies.OrderByDescending(own => own.Gene.Score).Take(1))
        {
            GenomeFiles.WriteRecord(
                file,
                $"{Text.Flat(name)} {HeaderOf(id, gene)}",
                gene.LettersIn(sequence.Letters.Span)
            );
        }
    }

    public static string HeaderOf(string id, Gene gene) =>
        $"{id} start={gene.Start + 1} end={gene.End} strand={StrandOf(gene)} partial={PartialOf(gene)}"
        + (gene.Product is null ? "" : $" product={ProductOf(gene).Replace(' ', '_')}");

    private static char StrandOf(Gene gene) => gene.IsReverse ? '-' : '+';

    /// <summary>As Prodigal writes it: 1 for an end that is missing, first the left one.</summary>
    private static string PartialOf(Gene gene) =>
        string.Concat(
            (gene.IsReverse ? gene.LacksEnd : gene.LacksStart) ? "1" : "0",
            (gene.IsReverse ? gene.LacksStart : gene.LacksEnd) ? "1" : "0"
        );

    private static string ProductOf(Gene gene) =>
        gene.Type == GeneType.TransferRna ? $"tRNA-{gene.Product}" : $"{gene.Product} ribosomal RNA";

    /// <summary>GFF3 has these as percent codes.</summary>
    private static string Escaped(string name) =>
        string.Concat(
            name.Select(letter =>
                "%;=&,>#".Contains(letter, StringComparison.Ordinal) || char.IsControl(letter)
                    ? $"%{(int)letter:X2}"
                    : $"{letter}"
            )
        );

    private IEnumerable<(NamedSequence Sequence, string Id, Gene Gene)> All() =>
        from contig in genome.Sequences.Zip(genes)
        from named in Named(contig.First.Name, contig.Second)
        select (contig.First, named.Id, named.Gene);

    private void WriteGff(TableWriter file)
    {
        file.Line("##gff-version 3");
        foreach (var sequence in genome.Sequences.Where(own => !own.Letters.IsEmpty))
        {
            file.Line($"##sequence-region {Escaped(sequence.Name)} 1 {sequence.Letters.Length}");
        }

        foreach (var (sequence, id, gene) in All())
        {
            var (type, phase, more) = gene.Type switch
            {
                GeneType.Protein => ("CDS", '0', $"transl_table={(int)code}"),
                GeneType.RibosomalRna => ("rRNA", '.', $"Name={gene.Product}_rRNA;product={ProductOf(gene)}"),
                _ => ("tRNA", '.', $"Name={ProductOf(gene)};product={ProductOf(gene)};anticodon={gene.Anticodon}"),
            };
            var attributes = $"ID={Escaped(id)};partial={PartialOf(gene)};{more}";
            file.Row(
                Escaped(sequence.Name),
                "bwtbin",
                type,
                gene.Start + 1,
                gene.End,
                $"{gene.Score:F1}",
                StrandOf(gene),
                phase,
                attributes
            );
        }
    }
}
