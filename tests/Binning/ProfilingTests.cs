using Bwtbin.Binning.Comparing;
using Bwtbin.Binning.Genes;
using Bwtbin.Binning.Profiling;
using Bwtbin.Index.Execution;
using FsCheck.Fluent;

namespace Bwtbin.Tests.Binning;

public sealed class ProfilingTests
{
    [Fact]
    public void AReadIsMappedWhereItHasFewestMismatches() =>
        Property.Holds(
            Gen.Choose(0, int.MaxValue),
            seed =>
            {
                var (letters, random) = (new Families(seed, isNucleotide: true), new Random(seed));
                var first = letters.Random(1500);
                string[] texts = [first, letters.Mutate(first, 0.02), letters.Random(1500)];
                using var contigs = new MappedContigs();
                Array.ForEach(texts, text => contigs.Add("c", contigs.All.Count, HandGraph.Bytes(text)));
                contigs.Finish(new RunContext { Threads = 1 });
                var (source, start, isReverse) = (random.Next(3), random.Next(1250), random.Next(2) == 0);
                var read =
                    letters.Mutate(texts[source].Substring(start, 100), 0.02)
                    + texts[source][(start + 100)..(start + 250)];
                var fewest = texts.Min(text => read.Where((letter, i) => letter != text[start + i]).Count());
                var mapper = new GenomeMapper(contigs);
                mapper.Map(HandGraph.Bytes(isReverse ? Naive.ReverseComplement(read) : read), ticket: 0);
                var hit = mapper.Hits[0];
                Assert.Equal((start, isReverse), (hit.Block.OnContig.Start - hit.Block.OnRead.Start, hit.IsReverse));
                Assert.InRange(hit.Cost, fewest - 3, fewest);
            }
        );

    [Fact]
    public void SharedReadsAreSplitByTheEvidence()
    {
        Rival[] both = [new(0, 0), new(1, 0), new(2, 0)];
        var shares = new ReadShares(
            [
                new([new(0, 0)], 300, 30_000),
                new([new(1, 0), new(2, 1)], 100, 10_000),
                new(both, 4000, 400_000),
                new([new(3, 0)], 2, 200),
            ],
            [10_000, 10_000, 10_000, 10_000]
        );
        Assert.Equal([33, 11, 0, 0], shares.Depths.Select(depth => Math.Round(depth)));
        Assert.Equal([0, 1], new[] { shares.OwnerOf(both, uint.MaxValue / 2), shares.OwnerOf(both, uint.MaxValue) });
    }

    [Theory]
    [InlineData(0.99)]
    [InlineData(0.95)]
    [InlineData(0.9)]
    public void TheIdentityOfTwoHalvesIsThatOfTheWholes(double identity)
    {
        var letters = new Families(3, isNucleotide: true);
        var genome = letters.Random(1_200_000);
        var other = letters.Mutate(genome, (1 - identity) * 4 / 3);
        var own = HashesOf(genome.Chunk(30_000).Where((_, i) => i % 2 == 0));
        var others = HashesOf(other.Chunk(44_000).Where((_, i) => i % 2 == 0)).ToHashSet();
        var shared = SharedKmers.Of(Enumerable.Range(0, own.Length).Where(i => others.Contains(own[i])));
        Assert.Equal(identity, shared.IdentityAt(BinSketches.K), identity > 0.9 ? 0.005 : 0.02);

        static uint[] HashesOf(IEnumerable<char[]> pieces) =>
            BinSketches.HashesOf(
                new Genome([.. pieces.Select(piece => new NamedSequence("c", HandGraph.Bytes(new(piece)), false))]),
                200
            );
    }
}
