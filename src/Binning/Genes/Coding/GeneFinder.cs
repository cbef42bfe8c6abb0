using System.Numerics;
using Bwtbin.Index.Sequences;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Binning.Genes;

/// <summary>
/// Finds the genes of proteins, much as Prodigal does (Hyatt et al. 2010). It starts from the typical model of a
/// genome's GC content, and learns the genome's own codon pairs and starts from the genes that this finds.
/// </summary>
internal sealed class GeneFinder(GeneModel model, GeneticCode code)
{
    /// <summary>Fewer bases than this teach nothing that the typical model does not know.</summary>
    public const int MinTraining = 20_000;

    /// <summary>More bases than this teach little that is new.</summary>
    public const int MaxTraining = 1_500_000;

    // The model that training starts from counts as so many codons.
    private const double CodonsOfPrior = 10_000;
    private const float MaxWeight = 5;

    // GC contents are kept within this of 0 and 1, so that every base and stop has a chance.
    private const double GcMargin = 0.1;

    // In bits. Weaker genes are often none, and would teach their own faults.
    private const float MinScoreToTrain = 10;

    // Reading through TGA always lengthens some genes. In a genome that does so, it about doubles their score.
    private const double MinGainOfReadingTga = 1.25;
    private const double MinBitsOfReadingTga = 300;

    private static readonly float BitsPerNat = (float)Math.Log2(Math.E);

    private readonly GeneScorer scorer = new(model, code);

    public GeneModel Model => model;

    public static double GcOf(IEnumerable<CodedStrand> strands)
    {
        var (gc, bases) = strands.Aggregate(
            (0L, 1L),
            (sum, own) => (sum.Item1 + own.CountGc(), sum.Item2 + own.Length)
        );
        return Math.Clamp((double)gc / bases, GcMargin, 1 - GcMargin);
    }

    public static GeneFinder Typical(double gc, GeneticCode code) => new(GeneModel.Typical(gc, code), code);

    /// <summary>Whether some contigs have much more coding sequence if TGA is an amino acid.</summary>
    public static bool ReadsTga(List<CodedStrand[]> contigs)
    {
        var gc = GcOf(contigs.Select(strands => strands[0]));
        var standard = ScoreWith(GeneticCode.Standard);
        return ScoreWith(GeneticCode.Mycoplasma) > (MinGainOfReadingTga * standard) + MinBitsOfReadingTga;

        double ScoreWith(GeneticCode code)
        {
            var finder = Typical(gc, code);
            return contigs.SelectMany(finder.Find).Sum(gene => (double)gene.Score);
        }
    }

    /// <summary>A finder for the genome that some contigs are of.</summary>
    public GeneFinder TrainedOn(List<ReadingFrames[]> contigs, int rounds = 1)
    {
        var gc = GcOf(contigs.Select(strands => strands[0].Strand));
        var background = BackgroundOf(contigs, gc);
        var trained = this;
        for (var round = 0; round < rounds; round++)
        {
            var pairs = WeightsOf(trained.CodonPairsIn(contigs), background);
            trained = new GeneFinder(model with { Gc = (float)gc, CodonPairs = pairs }, code);
        }

        var starts = new StartTrainer(contigs.SelectMany(strands => strands), trained.scorer).Trained(model.Starts, gc);
        return new GeneFinder(trained.Model with { Starts = starts }, code);
    }

    public List<Gene> Find(CodedStrand[] strands) => Find(ReadingFrames.BothOf(strands, code));

    /// <summary>The genes of a contig, from left to right.</summary>
    public List<Gene> Find(ReadingFrames[] strands)
    {
        var candidates = new List<GeneCandidate>();
        Array.ForEach(strands, frames => scorer.AddCandidates(frames, candidates));
        return GeneChain.BestOf(candidates).ConvertAll(gene => gene with { Score = BitsPerNat * gene.Score });
    }

    /// <summary>The frequency of each six bases, on both strands.</summary>
    private static double[] BackgroundOf(List<ReadingFrames[]> contigs, double gc)
    {
        const int Length = 2 * Translation.CodonLength;
        var counts = new int[GeneModel.Pairs];
        foreach (var codes in contigs.Select(strands => strands[0].Strand.Codes))
        {
            for (int i = 0, word = 0; i < codes.Length; i++)
            {
                word = ((word << Dna.CodeBits) | codes[i]) & (GeneModel.Pairs - 1);
                counts[word] += i >= Length - 1 ? 1 : 0;
            }
        }

        var total = (2.0 * counts.Sum()) + CodonsOfPrior;
        return
        [
            .. counts.Select(
                (count, word) => (count + counts[Dna.ReverseComplement((ulong)word, Length)] + Prior(word)) / total
            ),
        ];

        double Prior(int word)
        {
            // The two bits of C, and those of G, differ.
            var strong = BitOperations.PopCount((uint)(word ^ (word >> 1)) & 0x555);
            return CodonsOfPrior * Math.Pow(gc / 2, strong) * Math.Pow((1 - gc) / 2, Length - strong);
        }
    }

    private int[] CodonPairsIn(List<ReadingFrames[]> contigs)
    {
        var counts = new int[GeneModel.Pairs];
        foreach (var strands in contigs)
        {
            foreach (var gene in Find(strands).Where(gene => gene.Score >= MinScoreToTrain))
            {
                var strand = strands[gene.IsReverse ? 1 : 0].Strand;
                var own = gene.OnContig(strand.Length);
                for (var at = own.Start; at + (2 * Translation.CodonLength) <= own.End; at += Translation.CodonLength)
                {
                    counts[
                        (strand.CodonAt(at) * ReadingFrames.Codons) + strand.CodonAt(at + Translation.CodonLength)
                    ]++;
                }
            }
        }

        return counts;
    }

    private float[] WeightsOf(int[] counts, double[] background)
    {
        var total = counts.Sum() + CodonsOfPrior;
        return [.. counts.Select(WeightOf)];

        float WeightOf(int count, int pair)
        {
            var prior = CodonsOfPrior * background[pair] * Math.Exp(model.CodonPairs[pair]);
            return (float)Math.Clamp(Math.Log((count + prior) / total / background[pair]), -MaxWeight, MaxWeight);
        }
    }
}
