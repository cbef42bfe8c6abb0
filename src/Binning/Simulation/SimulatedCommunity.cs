using System.Text;
using Bwtbin.Index;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Simulation;

/// <summary>A made-up genome, and how deeply it is sequenced.</summary>
internal sealed record SimulatedSpecies(string Name, int Length, double GcContent, double Depth);

/// <summary>Two mates, and the number of their species.</summary>
internal readonly record struct SimulatedPair(int Species, string First, string Second);

/// <summary>
/// Seeded paired reads of random genomes.
/// Each genome comes from a Markov chain of its own, which gives it a composition.
/// </summary>
internal static class SimulatedCommunity
{
    public const int ReadLength = 150;

    private const int ShortestFragment = 300;
    private const int LongestFragment = 500;
    private const double ErrorRate = 0.002;
    private const int ContextBases = 2;

    // How far a base's chance may stray from what the GC content gives it, as real genomes' chances do.
    private const double Bias = 0.4;

    /// <summary>The community of the README's first command.</summary>
    public static IReadOnlyList<SimulatedSpecies> Example { get; } =
    [
        new("low-gc", 400_000, 0.33, 12),
        new("mid-gc-common", 300_000, 0.50, 30),
        new("mid-gc-rare", 350_000, 0.50, 8),
        new("high-gc", 450_000, 0.66, 15),
    ];

    /// <summary>
    /// The pairs of all species, shuffled.
    /// The genomes depend on the seed alone; <paramref name="sample"/> varies the reads.
    /// </summary>
    public static List<SimulatedPair> Pairs(IReadOnlyList<SimulatedSpecies> community, int seed, int sample = 0)
    {
        var random = SplitMix.For(seed, ~sample);
        var pairs = new List<SimulatedPair>();
        foreach (var (number, species) in community.Index())
        {
            var genome = Genome(species, SplitMix.For(seed, number));
            for (var i = 0; i < species.Depth * species.Length / (2 * ReadLength); i++)
            {
                var length = ShortestFragment + random.Next(LongestFragment - ShortestFragment);
                var fragment = genome.AsSpan(random.Next(genome.Length - length), length);
                var left = Sequence(fragment[..ReadLength].ToArray(), random);
                var right = Sequence(Dna.ReverseComplement(fragment[^ReadLength..]), random);
                pairs.Add(
                    random.Next(2) == 0
                        ? new SimulatedPair(number, left, right)
                        : new SimulatedPair(number, right, left)
                );
                var other = random.Next(pairs.Count);
                (pairs[other], pairs[^1]) = (pairs[^1], pairs[other]);
            }
        }

        return pairs;
    }

    public static byte[] Genome(SimulatedSpecies species, SplitMix random)
    {
        const int Contexts = 1 << (ContextBases * Dna.CodeBits);
        var chances = new double[Contexts * Dna.Size];
        for (var i = 0; i < chances.Length; i++)
        {
            chances[i] =
                (Dna.IsCytosineOrGuanine(i % Dna.Size) ? species.GcContent : 1 - species.GcContent)
                * (1 + (Bias * ((2 * random.NextDouble()) - 1)));
        }

        var genome = new byte[species.Length];
        for (int i = 0, context = 0; i < genome.Length; i++)
        {
            var code = random.NextWeighted(chances.AsSpan(context * Dna.Size, Dna.Size));
            genome[i] = Dna.LetterOf(code);
            context = ((context * Dna.Size) + code) % Contexts;
        }

        return genome;
    }

    private static string Sequence(byte[] letters, SplitMix random)
    {
        foreach (ref var letter in letters.AsSpan())
        {
            letter =
                random.NextDouble() < ErrorRate
                    ? Dna.LetterOf((Dna.CodeOf(letter) + 1 + random.Next(Dna.Size - 1)) % Dna.Size)
                    : letter;
        }

        return Encoding.ASCII.GetString(letters);
    }
}
