using Bwtbin.Binning.Results;
using Bwtbin.Binning.Simulation;
using Bwtbin.Binning.Strains;

namespace Bwtbin.Tests.Binning;

/// <summary>
/// From reads to each strain's genome. The two strains differ by substitutions, indels and an island each.
/// </summary>
public sealed class StrainGenomeTests
{
    private const int K = 31;

    private readonly Families letters = new(seed: 47, isNucleotide: true);
    private readonly string[] genomes;

    public StrainGenomeTests()
    {
        var core = letters.Random(50_000);
        genomes =
        [
            core.Insert(10_000, letters.Random(4000)),
            letters.Mutate(core, 0.01, indels: 20).Insert(30_000, letters.Random(4000)),
        ];
    }

    [Fact]
    public void SamplesGiveEachStrainItsOwnBasesIndelsAndGenes()
    {
        double[][] depths = [[14, 8, 3], [2, 6, 11]];
        var (result, truth) = Binned.OfSamples(
            [
                .. Enumerable
                    .Range(0, 3)
                    .Select(i => Seeded.PairsOf(i, (genomes[0], depths[0][i], true), (genomes[1], depths[1][i], true))),
            ]
        );
        AssertAreTheGenomes(result, truth, leastThatTell: 0.85);
        foreach (var (strain, own) in result.Strains.Zip(depths))
        {
            Assert.All(own.Zip(strain.Depths), depth => Assert.Equal(depth.First, depth.Second, 0.5));
        }

        // The pileup has the reads of both, on the first. They differ at about 375 bases, and beside their indels.
        var contigs = result.Contigs.ToDictionary(contig => contig.Name, contig => contig.Sequence);
        var areReal = result.Pileups[0].Variants().Select(IsInSecondStrain).ToList();
        Assert.InRange(areReal.Count(isReal => isReal), 330, 440);
        Assert.InRange(areReal.Count(isReal => !isReal), 0, areReal.Count / 10);

        bool IsInSecondStrain(Variant variant)
        {
            var (padded, at) = (
                $"{new string('N', 12)}{contigs[variant.Contig]}{new string('N', 12)}",
                variant.Position
            );
            string[] sides =
            [
                padded.Substring(at - 1, 12) + variant.Bases[1],
                variant.Bases[1] + padded.Substring(at + 12, 12),
            ];
            return sides.Any(side =>
                genomes[1].Contains(side, StringComparison.Ordinal)
                || genomes[1].Contains(Naive.ReverseComplement(side), StringComparison.Ordinal)
            );
        }
    }

    [Theory]
    [InlineData(0.02)]
    [InlineData(0.002)]
    public void LongReadsOfOneSampleArePhased(double errors)
    {
        var (result, truth) = Binned.Of(
            [],
            new LongLibrary(5, errors).Of((genomes[0], 26, true), (genomes[1], 20, true))
        );
        AssertAreTheGenomes(result, truth, leastThatTell: 0.95);
        Assert.All(result.Strains, strain => Assert.True(Assert.Single(strain.Contigs).IsCircular));
    }

    [Fact]
    public void ShortReadsOfOneSampleAtLikeDepthsGiveTheConsensusAndSaySo()
    {
        var result = Binned.Of(Seeded.PairsOf((genomes[0], 20, true), (genomes[1], 20, true))).Result;
        var strain = result.Strains[0];
        Assert.Equal((1, 2), (result.Strains.Count(one => one.Bin == 1), strain.Mixed));
        Assert.InRange(strain.Resolved, 0, 0.3);
        Assert.Equal(result.Contigs.Where(contig => contig.Bin == 1), strain.Contigs);
        Assert.All(Enumerable.Range(0, result.Confidences.Length), read => Assert.Equal(0, result.StrainOf(read)));
    }

    [Fact]
    public void MoreStrainsThanCanBeFoundAreStillSaidToBeThere()
    {
        var core = genomes[0][..6000];
        var samples = Enumerable.Range(0, 40).Select(i => Seeded.PairsOf(i, (letters.Mutate(core, 0.01), 12, true)));
        var strain = Assert.Single(Binned.OfSamples([.. samples]).Result.Strains);
        Assert.Equal((0, true), (strain.Resolved, strain.Mixed > 1));
    }

    [Fact]
    public void ParalogsAndPcrCopiesMakeNoStrain()
    {
        var genes = Enumerable.Range(0, 3).Select(_ => letters.Random(1500)).ToList();
        var genome = string.Concat(
            genes.Concat(genes).Select(gene => letters.Random(8000) + letters.Mutate(gene, 0.01))
        );
        var samples = Enumerable
            .Range(1, 3)
            .Select(i => Seeded.PairsOf(i, (genome, 5 * i, true)).SelectMany(Copied).ToList());
        var strain = Assert.Single(Binned.OfSamples([.. samples]).Result.Strains);
        Assert.Equal((1, 1, 0), (strain.Resolved, strain.Mixed, strain.Rare));

        IEnumerable<SimulatedPair> Copied(SimulatedPair pair, int i) =>
            Enumerable.Repeat(pair with { First = letters.Mutate(pair.First, 0.005) }, i % 5 == 0 ? 6 : 1);
    }

    private static HashSet<string> KmersOf(IEnumerable<string> texts) =>
        [.. texts.SelectMany(text => Naive.Kmers(text, K)).Select(Naive.Canonical)];

    private void AssertAreTheGenomes(BinningResult result, int[] truth, double leastThatTell)
    {
        Assert.Equal([(1, 1), (1, 2)], result.Strains.Select(strain => (strain.Bin, strain.Number)));
        Assert.Equal(result.Contigs.Where(contig => contig.Bin == 1), result.Strains[0].Contigs);
        foreach (var (i, strain) in result.Strains.Index())
        {
            var (found, all, other) = (
                KmersOf(strain.Contigs.Select(contig => contig.Sequence)),
                KmersOf([genomes[i]]),
                KmersOf([genomes[1 - i]])
            );
            var own = all.Except(other).ToList();
            Assert.InRange(own.Count(found.Contains), 0.96 * own.Count, own.Count);
            Assert.InRange(other.Except(all).Count(found.Contains), 0, 0.01 * own.Count);
            Assert.InRange(strain.Contigs.Sum(contig => contig.Length), 53_000, 56_000);
            Assert.InRange(strain.Resolved, 0.95, 1);
        }

        var telling = Enumerable.Range(0, truth.Length).Where(read => result.StrainOf(read) > 0).ToList();
        Assert.InRange(telling.Count, leastThatTell * truth.Length, truth.Length);
        Assert.InRange(telling.Count(read => result.StrainOf(read) != truth[read] + 1), 0, telling.Count / 100);
    }
}
