using Bwtbin.Binning;
using Bwtbin.Binning.Results;
using Bwtbin.Binning.Searching;
using Bwtbin.Binning.Simulation;
using Bwtbin.Index.Execution;

namespace Bwtbin.Tests.Binning;

/// <summary>What is said of a bin beside a reference, and by its own looks.</summary>
public sealed class NamingTests
{
    private readonly Families letters = new(seed: 53, isNucleotide: true);

    [Theory]
    [InlineData(0)]
    [InlineData(0.03)]
    [InlineData(0.15)]
    public void APartOfAGenomeHasTheIdentityOfItsOwnBases(double rate)
    {
        var genome = letters.Random(400_000);
        var part = letters.Mutate(genome[..40_000], rate);
        using var index = Binned.IndexOf(Seeded.PairsOf((part, 20, false)));
        var result = GraphBinner.Bin(index);
        Query[] references = [Query.Of("other", letters.Random(400_000)), Query.Of("own", genome)];
        var name = Assert.Single(BinNames.WithShares(index, result, references, new RunContext()))!;
        Assert.Equal("own", name.Reference);
        Assert.Equal(part.Zip(genome).Count(pair => pair.First == pair.Second) / 40_000.0, name.Identity, 0.005);
        Assert.InRange(name.Share!.Value, 0.95, 1);

        // Nothing shows that these 40 kb are all of a molecule.
        Assert.Equal(BinVerdict.Part, result.Summaries[0].Verdict);
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(0.1, false)]
    [InlineData(0.5, true)]
    public void HalvesOfTwoSpeciesHaveTwoCompositions(double foreign, bool isMixed)
    {
        var genomes = SimulatedCommunity
            .Strains([new("one", 800_000, 0.45, 1), new("other", 800_000, 0.5, 1)], seed: 3)
            .ToList();
        var contigs = genomes[0]
            .Genome.Chunk(20_000)
            .Zip(genomes[1].Genome.Chunk(20_000))
            .Select((own, i) => i * 7 % 40 < 40 * foreign ? own.Second : own.First);
        Assert.Equal(isMixed, MixedComposition.IsIn(contigs.Select(contig => (ReadOnlyMemory<byte>)contig)));
    }

    [Fact]
    public void AGenomesDepthIsZeroIfItIsAbsentAndAFractionIfItIsRare()
    {
        var (deep, rare, shared) = (letters.Random(20_000), letters.Random(200_000), letters.Random(1000));
        using var index = Binned.IndexOf(Seeded.PairsOf((deep + shared, 20, true), (rare, 0.5, true)));
        string[] genomes = [deep, rare, letters.Random(200_000) + shared];
        var found = SequenceSearch.Run(
            index,
            genomes.Select(genome => Query.Of("genome", genome)),
            new SearchOptions()
        );
        Assert.Collection(
            found.Queries.Select(query => query.Containment.DepthOfGenome(query.Kmers, SearchOptions.DefaultK)),
            depth => Assert.InRange(depth, 15, 17),
            depth => Assert.InRange(depth, 0.3, 0.5),
            depth => Assert.Equal(0, depth)
        );
    }
}
