using System.Text;

namespace Bwtbin.Tests.Support;

/// <summary>
/// Seeded long reads with the flaws of a real library: half of their errors lengthen or shorten a homopolymer, and
/// they may have adapters, be chimeras, or be junk.
/// </summary>
internal sealed record LongLibrary(int Seed, double ErrorRate)
{
    public const string Adapter = "AATGTACTTCGTTCAGTTACGTATTGCTAAGGTTAACACAAAGACACCGACAACTTTCTTCAGCACCT";

    private readonly Random random = new(Seed);

    public (int Min, int Max) Lengths { get; init; } = (2000, 9000);

    public bool HasAdapters { get; init; }

    /// <summary>
    /// The fraction of reads that are two molecules, with their adapters between them if they have any.
    /// </summary>
    public double Chimeras { get; init; }

    /// <summary>The fraction of reads that are junk from some place on.</summary>
    public double Junk { get; init; }

    /// <summary>
    /// Reads of some molecules. A read may go round a circle several times, or end with a linear one.
    /// </summary>
    public List<(int Species, string Letters)> Of(params (string Genome, double Depth, bool IsCircle)[] genomes)
    {
        var molecules = new List<(int Species, string Letters)>();
        foreach (var (species, (genome, depth, isCircle)) in genomes.Index())
        {
            for (var bases = 0; bases < depth * genome.Length; bases += molecules[^1].Letters.Length)
            {
                molecules.Add((species, Molecule(genome, isCircle)));
            }
        }

        var reads = molecules.ConvertAll(molecule => molecule with { Letters = Misread(Spoilt(molecule.Letters)) });
        return [.. reads.OrderBy(_ => random.Next())];

        string Spoilt(string molecule) =>
            random.NextDouble() < Chimeras
                ? Ligated(molecule) + Ligated(Half(molecules[random.Next(molecules.Count)].Letters))
            : random.NextDouble() < Junk
                ? Ligated(Half(molecule) + new string(random.GetItems<char>("ACGT", molecule.Length / 2)))
            : Ligated(molecule);
    }

    public string Misread(string molecule)
    {
        var read = new StringBuilder();
        for (var i = 0; i < molecule.Length; i++)
        {
            var (isInRun, other) = (i > 0 && molecule[i] == molecule[i - 1], "ACGT"[random.Next(4)]);
            _ = (random.NextDouble() / ErrorRate) switch
            {
                < 0.2 => read.Append(other),
                < 0.35 => read.Append(other).Append(molecule[i]),
                < 0.5 => read,
                < 1.7 when isInRun => read,
                < 2.3 when isInRun => read.Append(molecule[i], 2),
                _ => read.Append(molecule[i]),
            };
        }

        return read.ToString();
    }

    private static string Half(string molecule) => molecule[..(molecule.Length / 2)];

    private string Ligated(string molecule) =>
        HasAdapters
            ? Adapter[random.Next(8)..] + molecule + Naive.ReverseComplement(Adapter)[..^random.Next(30)]
            : molecule;

    private string Molecule(string genome, bool isCircle)
    {
        var length = random.Next(Lengths.Min, Lengths.Max);
        var start = isCircle
            ? random.Next(genome.Length)
            : random.Next(Lengths.Min - length, genome.Length - Lengths.Min);
        var letters = isCircle
            ? string.Concat(Enumerable.Range(start, length).Select(i => genome[i % genome.Length]))
            : genome[Math.Max(0, start)..Math.Min(genome.Length, start + length)];
        return random.Next(2) == 0 ? letters : Naive.ReverseComplement(letters);
    }
}
