using Bwtbin.Binning.Genes;
using Bwtbin.Binning.Markers;
using Bwtbin.Index.Execution;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Benchmarks.Models;

/// <summary>A whole public genome. Its sequences are taken as one.</summary>
/// <param name="Name">That of its file.</param>
/// <param name="Lineage">The one whose markers it should have.</param>
/// <param name="Phylum">Its phylum.</param>
/// <param name="Code">Its genetic code.</param>
/// <param name="Letters">Its bases.</param>
internal sealed record SourceGenome(string Name, Lineage Lineage, string Phylum, GeneticCode Code, byte[] Letters)
{
    public GenomeKind Kind => Lineage.Kind;

    /// <summary>The genomes of a phylum together count as the root of their number.</summary>
    public double Weight { get; private init; }

    /// <summary>
    /// The genomes of a table with the columns genome, lineage, phylum and code, but for some phyla. The phyla take
    /// turns, so that the first few genomes are diverse.
    /// </summary>
    public static List<SourceGenome> Read(string table, string folder, string[] phylaLeftOut, RunContext run) =>
        [
            .. from cells in File.ReadLines(table).Skip(1).Select(line => line.Split('\t'))
            where !phylaLeftOut.Contains(cells[2])
            group cells by cells[2] into phylum
            from row in phylum.Index()
            orderby row.Index, -phylum.Count()
            let sequences = Genome.Read(Path.Combine(folder, $"{row.Item[0]}.fa.gz"), run).Sequences
            select new SourceGenome(
                row.Item[0],
                Lineage.All.Single(lineage => lineage.Name == row.Item[1]),
                phylum.Key,
                Enum.Parse<GeneticCode>(row.Item[3]),
                [.. sequences.SelectMany(sequence => sequence.Letters.ToArray())]
            )
            {
                Weight = 1 / Math.Sqrt(phylum.Count()),
            },
        ];
}

/// <summary>A protein of a source genome, as the codes of its residues.</summary>
internal sealed record SourceProtein(SourceGenome Genome, Gene Gene, byte[] Residues)
{
    public static List<SourceProtein> AllOf(SourceGenome genome)
    {
        var strands = CodedStrand.BothOf(genome.Letters);
        var frames = ReadingFrames.BothOf(strands, genome.Code);
        return GeneFinder
            .Typical(GeneFinder.GcOf([strands[0]]), genome.Code)
            .TrainedOn([frames])
            .Find(frames)
            .ConvertAll(gene => new SourceProtein(genome, gene, CodesOf(gene.ProteinIn(genome.Letters, genome.Code))));
    }

    public static byte[] CodesOf(byte[] letters) =>
        Array.ConvertAll(letters, letter => ProteinCluster.Sequences.Residues.CodeOf((char)letter));
}
