using System.Text;
using Bwtbin.Binning.Simulation;

namespace Bwtbin.Tests.Binning;

/// <summary>
/// A host has an integron: genes with the composition of another species of the sample, between copies of a repeat.
/// </summary>
public sealed class IslandTests
{
    private const int GenomeLength = 500_000;
    private const int Cassettes = 60;
    private const int RepeatLength = 200;
    private const double RepeatDivergence = 0.03;
    private const int ReadLength = 150;
    private const int InsertLength = 400;
    private const int Depth = 12;

    private static readonly Lazy<(Binned Bins, int[] IslandReads)> Sample = new(Simulate);

    [Fact]
    public void AnIslandFollowsTheGenomeAroundIt()
    {
        var (binned, island) = Sample.Value;
        var hostBin = binned.Of(0).Bin;
        Assert.NotEqual(hostBin, binned.Of(1).Bin);
        Assert.InRange(island.Average(read => binned.Result.Bins.Labels[read] == hostBin ? 1.0 : 0), 0.9, 1);
    }

    [Fact]
    public void ATangleOfRepeatsIsNotPlacedWithConfidence()
    {
        var (binned, island) = Sample.Value;
        var confidences = binned.Result.Confidences.ToArray();
        Assert.InRange(island.Average(read => confidences[read] > 0.9 ? 1.0 : 0), 0, 0.6);
    }

    /// <summary>Most cassettes are one short gene. A few are long enough to be seeds, and fit the donor well.</summary>
    private static string IntegronFrom(string donor)
    {
        var mutator = new Families(seed: 31, isNucleotide: true);
        var repeat = donor[^RepeatLength..];
        var integron = new StringBuilder(repeat);
        for (var cassette = 0; cassette < Cassettes; cassette++)
        {
            integron.Append(donor, 3000 * cassette, cassette % 20 == 10 ? 2500 : 700);
            integron.Append(mutator.Mutate(repeat, RepeatDivergence, indels: 0));
        }

        return integron.ToString();
    }

    private static (Binned, int[]) Simulate()
    {
        var random = new Random(31);
        var genomes = SimulatedCommunity
            .Strains([new("host", GenomeLength, 0.47, Depth), new("donor", 2 * GenomeLength, 0.42, Depth)], seed: 31)
            .Select(strain => Encoding.ASCII.GetString(strain.Genome))
            .ToList();
        var island = IntegronFrom(genomes[1][GenomeLength..]);
        genomes = [genomes[0].Insert(GenomeLength / 2, island), genomes[1][..GenomeLength]];

        var pairs = new List<SimulatedPair>();
        var islandReads = new List<int>();
        foreach (var (number, genome) in genomes.Index())
        {
            for (var i = 0; i < Depth * genome.Length / (2 * ReadLength); i++)
            {
                var start = random.Next(genome.Length - InsertLength);
                if (number == 0 && start >= GenomeLength / 2 && start < (GenomeLength / 2) + island.Length)
                {
                    islandReads.Add(2 * pairs.Count);
                }

                var insert = genome.Substring(start, InsertLength);
                pairs.Add(new(number, insert[..ReadLength], Naive.ReverseComplement(insert[^ReadLength..])));
            }
        }

        return (Binned.Of(pairs), [.. islandReads]);
    }
}
