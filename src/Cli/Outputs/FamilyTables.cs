using System.Text;
using Bwtbin.Cli.Terminal;
using Bwtbin.ProteinCluster;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Cli.Outputs;

/// <summary>The tables of a catalogue: each family's genes in each genome, and their depth in each sample.</summary>
/// <param name="folder">Where they go.</param>
/// <param name="runs">The runs, whose samples follow each other.</param>
/// <param name="prefixes">By run, what stands before its names.</param>
internal sealed class FamilyTables(OutputFolder folder, RunProteins[] runs, string[] prefixes)
{
    private readonly TableWriter byGenome = folder.Table("family_by_genome.tsv");
    private readonly TableWriter bySample = folder.Table("family_by_sample.tsv");
    private readonly List<(int Run, int Bin, int Strain, float[] Depths)> genes = [];

    /// <summary>Takes in the next of the records that are clustered.</summary>
    public void Add(int run, RunProtein protein) => genes.Add((run, protein.Bin, protein.Strain, protein.Depths));

    public void Write(SequenceSet proteins, Clustering families)
    {
        // The bins come first, and then the further strains and the unbinned contigs.
        var genomes = runs.SelectMany((run, i) => run.Genomes.Select(own => (Run: i, own.Bin, own.Strain)))
            .OrderBy(own => (own.Bin == 0, own.Strain > 1))
            .ToList();
        var columns = genomes.Index().ToDictionary(own => own.Item, own => own.Index);
        var firstSamples = runs.Select((_, i) => runs.Take(i).Sum(run => run.Samples.Count)).ToList();
        var uses = runs.SelectMany(run => run.Samples).CountBy(name => name).ToDictionary();
        byGenome.Row(["family", .. genomes.Select(own => prefixes[own.Run] + RunGenes.NameOf(own.Bin, own.Strain))]);
        bySample.Row(
            [
                "family",
                .. runs.SelectMany((run, i) => run.Samples.Select(name => uses[name] > 1 ? prefixes[i] + name : name)),
            ]
        );

        var (copies, depths) = (new int[genomes.Count], new double[uses.Values.Sum()]);
        foreach (var family in families.Clusters)
        {
            Array.Clear(copies);
            Array.Clear(depths);
            var members = family.Select(member => genes[member.Record]).ToList();
            members.ForEach(gene => copies[columns[(gene.Run, gene.Bin, gene.Strain)]]++);

            // A gene of a bin's own genome has the reads of all its strains.
            foreach (var gene in members.Where(own => own.Strain == 1 || copies[columns[(own.Run, own.Bin, 1)]] == 0))
            {
                foreach (var (sample, depth) in gene.Depths.Index())
                {
                    depths[firstSamples[gene.Run] + sample] += depth;
                }
            }

            var name = Encoding.UTF8.GetString(proteins.IdOf(family[0].Record));
            byGenome.Line($"{name}\t{string.Join('\t', copies)}");
            bySample.Line($"{name}\t{string.Join('\t', depths.Select(depth => $"{depth:F2}"))}");
        }
    }
}
