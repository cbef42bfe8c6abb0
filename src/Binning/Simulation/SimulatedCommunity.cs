using System.Text;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Simulation;

/// <summary>Two mates, and the number of the first one's species.</summary>
internal readonly record struct SimulatedPair(int Species, string First, string Second)
{
    /// <summary>How each mate lies along its genome.</summary>
    public (Pose First, Pose Second) Origins { get; init; }
}

/// <summary>Seeded paired reads of random genomes, with the traits of a real library or without.</summary>
internal static class SimulatedCommunity
{
    public const int ReadLength = 150;

    /// <summary>What a read runs into after a short insert. Past it, a two-colour instrument reads G.</summary>
    public const string Adapter = "AGATCGGAAGAGCACACGTCTGAACTCCAGTCACATCACGATCTCGTATGCCGTCTTCTGCTTG";

    private const int PatchLength = 400;
    private const double BiasedGc = 0.2;
    private const int PoorReadFactor = 10;

    /// <summary>
    /// The pairs of all species, shuffled.
    /// The genomes depend on the seed alone; <paramref name="sample"/> varies the reads.
    /// </summary>
    public static List<SimulatedPair> Pairs(
        IReadOnlyList<SimulatedSpecies> community,
        int seed,
        int sample = 0,
        LibraryTraits? traits = null
    )
    {
        traits ??= LibraryTraits.Even;
        var random = SplitMix.For(seed, ~sample);
        var pairs = new List<SimulatedPair>();
        foreach (var (species, genome, depth) in Strains(community, seed))
        {
            foreach (var (start, insert) in Inserts(genome, community[species].IsCircular, depth, traits, random))
            {
                var (left, right) = (Read(insert, traits, random), Read(Dna.ReverseComplement(insert), traits, random));
                var (forward, reverse) = (
                    new Pose(start, isReverse: false),
                    new Pose(start + insert.Length, isReverse: true)
                );
                pairs.Add(
                    random.Next(2) == 0
                        ? new(species, left, right) { Origins = (forward, reverse) }
                        : new(species, right, left) { Origins = (reverse, forward) }
                );
                var other = random.Next(pairs.Count);
                (pairs[other], pairs[^1]) = (pairs[^1], pairs[other]);
            }
        }

        return pairs.ConvertAll(pair =>
            random.NextDouble() < traits.Chimeras && pairs[random.Next(pairs.Count)] is var other
                ? pair with { Second = other.Second, Origins = (pair.Origins.First, other.Origins.Second) }
                : pair
        );
    }

    /// <summary>The genome and depth of each strain, with the number of its species.</summary>
    public static IEnumerable<(int Species, byte[] Genome, double Depth)> Strains(
        IReadOnlyList<SimulatedSpecies> community,
        int seed
    )
    {
        var genomes = new List<SimulatedGenome>();
        foreach (var (number, species) in community.Index())
        {
            var random = SplitMix.For(seed, number);
            genomes.Add(
                species.Ancestor is { } ancestor
                    ? genomes[ancestor.Species].Descendant(ancestor.Divergence, random)
                    : SimulatedGenome.Of(species, random)
            );
            yield return (number, genomes[number].Letters, species.Depth);
            if (species.Strain is { } strain)
            {
                yield return (number, genomes[number].Descendant(strain.Divergence, random).Letters, strain.Depth);
            }
        }
    }

    private static IEnumerable<(int Start, byte[] Letters)> Inserts(
        byte[] genome,
        bool isCircular,
        double depth,
        LibraryTraits traits,
        SplitMix random
    )
    {
        var (shortest, longest) = traits.Inserts;
        var patches = (genome.Length + PatchLength - 1) / PatchLength;
        var cumulative = new double[patches + 1];
        for (var patch = 0; patch < patches; patch++)
        {
            cumulative[patch + 1] = cumulative[patch] + WeightOf(genome, patch * PatchLength, traits, random);
        }

        byte[] unrolled = isCircular ? [.. genome, .. genome] : genome;
        (int Start, byte[] Letters) insert = (0, []);
        for (var i = 0; i < depth * genome.Length / (2 * ReadLength); i++)
        {
            if (i == 0 || random.NextDouble() >= traits.Duplicates)
            {
                var drawn = random.NextDouble() * cumulative[^1];
                var patch = BinarySearch.FirstFailing(patches, patch => cumulative[patch + 1] <= drawn);
                var length = shortest + (int)((longest - shortest) * (random.NextDouble() + random.NextDouble()) / 2);
                var middle = (patch * PatchLength) + random.Next(PatchLength);
                var start = isCircular
                    ? middle % genome.Length
                    : Math.Clamp(middle - (length / 2), 0, genome.Length - length);
                insert = (start, unrolled[start..(start + length)]);
            }

            yield return insert;
        }
    }

    private static double WeightOf(byte[] genome, int start, LibraryTraits traits, SplitMix random)
    {
        var patch = genome.AsSpan(start, Math.Min(PatchLength, genome.Length - start));
        var gc = (double)(patch.Count((byte)'C') + patch.Count((byte)'G')) / patch.Length;
        var fromTerminus = Math.Abs((2.0 * start / genome.Length) - 1);

        // The difference of two uniform numbers has a variance of a sixth.
        var noise = (random.NextDouble() - random.NextDouble()) * Math.Sqrt(6);
        return patch.Length
            * Math.Pow(traits.GcBias, -Math.Pow((gc - 0.5) / BiasedGc, 2))
            * Math.Pow(traits.Growth, fromTerminus)
            * Math.Exp(traits.Patchiness * noise);
    }

    private static string Read(byte[] insert, LibraryTraits traits, SplitMix random)
    {
        var molecule = Encoding.ASCII.GetString(insert, 0, Math.Min(ReadLength, insert.Length)) + Adapter;
        var letters = Encoding.ASCII.GetBytes(molecule.PadRight(ReadLength, 'G'), 0, ReadLength);
        var isPoor = random.NextDouble() < traits.PoorReads;
        var errorRate = traits.ErrorRate * (isPoor ? PoorReadFactor : 1);
        foreach (ref var letter in letters.AsSpan())
        {
            letter =
                random.NextDouble() < errorRate
                    ? Dna.LetterOf((Dna.CodeOf(letter) + 1 + random.Next(Dna.Size - 1)) % Dna.Size)
                    : letter;
        }

        if (isPoor)
        {
            letters[random.Next(ReadLength)] = (byte)'N';
        }

        return Encoding.ASCII.GetString(letters);
    }
}
