using Bwtbin.Index;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Simulation;

/// <summary>
/// A random genome. It comes from a Markov chain of its own, which gives it a composition. One as large as a cell's
/// also has what makes real ones hard to bin: genes of varying GC content, islands, and repeats.
/// </summary>
internal sealed class SimulatedGenome
{
    private const int ContextBases = 2;
    private const int Contexts = 1 << (ContextBases * Dna.CodeBits);

    // How far a base's chance may stray from what the GC content gives it, as real genomes' chances do.
    private const double Bias = 0.4;

    private const int SmallestCell = 400_000;
    private const int GeneLength = 1000;
    private const double GeneGcRange = 0.2;
    private const int IslandLength = 12_000;
    private const int BasesPerIsland = 300_000;

    // A mobile element of each genome's own, and an operon that all genomes share, as they do their rRNA.
    private const int ElementLength = 1300;
    private const int BasesPerElement = 80_000;
    private const int OperonLength = 2000;
    private const double OperonDivergence = 0.06;

    private readonly double[] chances;

    private SimulatedGenome(double[] chances, byte[] letters) => (this.chances, Letters) = (chances, letters);

    public byte[] Letters { get; }

    public static SimulatedGenome Of(SimulatedSpecies species, SplitMix random)
    {
        var genome = new SimulatedGenome(ChainFor(species.GcContent, random), new byte[species.Length]);
        var isCell = species.Length >= SmallestCell;
        for (var start = 0; start < species.Length; start += GeneLength)
        {
            var gene = genome.Letters.AsSpan(start, Math.Min(GeneLength, species.Length - start));
            Fill(gene, genome.chances, isCell ? GeneGcRange * ((2 * random.NextDouble()) - 1) : 0, random);
        }

        if (isCell)
        {
            genome.AddIslands(random);
            genome.AddRepeats(random);
        }

        return genome;
    }

    /// <summary>A copy in which each gene has changed at its own rate, and which has gained islands.</summary>
    public SimulatedGenome Descendant(double divergence, SplitMix random)
    {
        var copy = new SimulatedGenome(chances, [.. Letters]);
        for (var start = 0; start < Letters.Length; start += GeneLength)
        {
            var gene = copy.Letters.AsSpan(start, Math.Min(GeneLength, Letters.Length - start));
            copy.Mutate(
                gene,
                divergence * 2 * (random.NextDouble() + random.NextDouble() + random.NextDouble()) / 3,
                random
            );
        }

        copy.AddIslands(random);
        return copy;
    }

    private static double[] ChainFor(double gcContent, SplitMix random) =>
        [
            .. Enumerable
                .Range(0, Contexts * Dna.Size)
                .Select(i => Dna.IsCytosineOrGuanine(i % Dna.Size) ? gcContent : 1 - gcContent)
                .Select(chance => chance * (1 + (Bias * ((2 * random.NextDouble()) - 1)))),
        ];

    private static void Fill(Span<byte> letters, double[] chain, double gcShift, SplitMix random)
    {
        double[] shifted =
        [
            .. chain.Select((chance, i) => chance * (Dna.IsCytosineOrGuanine(i % Dna.Size) ? 1 + gcShift : 1)),
        ];
        for (int i = 0, context = 0; i < letters.Length; i++)
        {
            var code = random.NextWeighted(shifted.AsSpan(context * Dna.Size, Dna.Size));
            letters[i] = Dna.LetterOf(code);
            context = ((context * Dna.Size) + code) % Contexts;
        }
    }

    /// <summary>
    /// Draws bases anew by their neighbours on both sides, which keeps the composition (Gibbs sampling).
    /// </summary>
    private void Mutate(Span<byte> letters, double rate, SplitMix random)
    {
        // About a quarter of the draws give the base that was there, and more where the chain is biased.
        const double DrawsPerChange = 1.45;
        Span<double> weights = stackalloc double[Dna.Size];
        for (var i = ContextBases; i < letters.Length - ContextBases; i++)
        {
            if (random.NextDouble() < rate * DrawsPerChange)
            {
                for (var code = 0; code < Dna.Size; code++)
                {
                    letters[i] = Dna.LetterOf(code);
                    weights[code] = ChanceOf(letters[(i - ContextBases)..(i + ContextBases + 1)]);
                }

                letters[i] = Dna.LetterOf(random.NextWeighted(weights));
            }
        }
    }

    private double ChanceOf(ReadOnlySpan<byte> letters)
    {
        var chance = 1.0;
        for (int i = 0, context = 0; i < letters.Length; i++)
        {
            var row = chances.AsSpan(context * Dna.Size, Dna.Size);
            var code = Dna.CodeOf(letters[i]);
            chance *= i < ContextBases ? 1 : row[code] / (row[0] + row[1] + row[2] + row[3]);
            context = ((context * Dna.Size) + code) % Contexts;
        }

        return chance;
    }

    /// <summary>Islands come from elsewhere, and have taken on only half of their host's composition.</summary>
    private void AddIslands(SplitMix random)
    {
        const double IslandGc = 0.4;
        for (var island = 0; island < Letters.Length / BasesPerIsland; island++)
        {
            double[] blend = [.. ChainFor(IslandGc, random).Zip(chances, (foreign, own) => foreign + own)];
            Fill(Anywhere(IslandLength, random), blend, gcShift: 0, random);
        }
    }

    private void AddRepeats(SplitMix random)
    {
        var element = Anywhere(ElementLength, random).ToArray();
        for (var copy = 0; copy < Letters.Length / BasesPerElement; copy++)
        {
            element.CopyTo(Anywhere(ElementLength, random));
        }

        var shared = new SplitMix(0);
        var operon = new byte[OperonLength];
        Fill(operon, ChainFor(gcContent: 0.5, shared), gcShift: 0, shared);
        Mutate(operon.AsSpan(OperonLength / 4), OperonDivergence, random);
        operon.CopyTo(Anywhere(OperonLength, random));
        operon.CopyTo(Anywhere(OperonLength, random));
    }

    private Span<byte> Anywhere(int length, SplitMix random) =>
        Letters.AsSpan(random.Next(Letters.Length - length), length);
}
