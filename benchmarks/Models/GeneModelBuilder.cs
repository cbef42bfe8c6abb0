using Bwtbin.Binning.Genes;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Sequences;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Benchmarks.Models;

/// <summary>Derives the typical models of genes: the mean of the genomes' own, for several GC contents.</summary>
internal static class GeneModelBuilder
{
    private const int Rounds = 3;
    private const int BasesOfGenome = 1_000_000;

    // A genome counts for a GC content by a bell curve of this width.
    private const double Width = 0.03;

    private static readonly double[] GcContents = [0.27, 0.32, 0.37, 0.42, 0.47, 0.52, 0.57, 0.62, 0.68];

    public static List<GeneModel> Build(List<SourceGenome> genomes, RunContext run)
    {
        genomes = genomes.FindAll(genome => genome.Code == GeneticCode.Standard);
        var models = new GeneModel[genomes.Count];
        run.For(models.Length, i => models[i] = OwnModel(genomes[i]));
        return [.. GcContents.Select(MeanAt)];

        GeneModel MeanAt(double gc)
        {
            var weights = genomes
                .Zip(models, (genome, model) => genome.Weight * Math.Exp(-Math.Pow((model.Gc - gc) / Width, 2) / 2))
                .ToList();
            var mean = new GeneModel((float)gc, new float[GeneModel.Pairs], StartModel.Flat);
            foreach (var (number, table) in mean.Tables.Index())
            {
                var tables = Array.ConvertAll(models, model => model.Tables[number]);
                for (var i = 0; i < table.Length; i++)
                {
                    table[i] = (float)
                        Math.Log(tables.Zip(weights, (own, weight) => weight * Math.Exp(own[i])).Sum() / weights.Sum());
                }
            }

            return mean;
        }
    }

    /// <summary>
    /// Training starts from one rule, which holds in all genomes: G is common in the first place of a codon, and rare
    /// in the second.
    /// </summary>
    private static GeneModel OwnModel(SourceGenome genome)
    {
        const float Weight = 0.4f;
        var strands = CodedStrand.BothOf(genome.Letters.AsSpan(0, Math.Min(BasesOfGenome, genome.Letters.Length)));
        float[] pairs =
        [
            .. from pair in Enumerable.Range(0, GeneModel.Pairs)
            let codon = Dna.Spell((ulong)(pair / ReadingFrames.Codons), Translation.CodonLength)
            select (codon[^1] == 'G' ? Weight : 0) - (codon[^2] == 'G' ? Weight : 0),
        ];
        var first = new GeneModel((float)GeneFinder.GcOf([strands[0]]), pairs, StartModel.Flat);
        return new GeneFinder(first, genome.Code).TrainedOn([ReadingFrames.BothOf(strands, genome.Code)], Rounds).Model;
    }
}
