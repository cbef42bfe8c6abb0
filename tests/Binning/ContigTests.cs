using System.Text;
using Bwtbin.Binning;
using Bwtbin.Binning.Results;
using Bwtbin.Binning.Scoring;
using Bwtbin.Binning.Simulation;
using Bwtbin.Index;
using Bwtbin.Index.Execution;

namespace Bwtbin.Tests.Binning;

/// <summary>From reads to contigs, on genomes that each hold one difficulty.</summary>
public sealed class ContigTests
{
    private readonly Families letters = new(20, isNucleotide: true);
    private readonly Random random = new(20);

    /// <summary>Two reads start at each end, so that no tip is trimmed.</summary>
    [Theory]
    [InlineData(150, 10)]
    [InlineData(101, 7)]
    [InlineData(75, 4)]
    public void FlawlessReadsOfEitherStrandGiveBackTheGenome(int readLength, int step)
    {
        var genome = letters.Random(50_001);
        var last = genome.Length - readLength;
        var starts = Enumerable.Range(0, last / step).Select(i => i * step).Concat([0, last, last]);
        var contig = Assert.Single(
            Bin([], [.. starts.Select(start => EitherStrand(genome.Substring(start, readLength)))]).Contigs
        );
        Assert.Contains(contig.Sequence, new[] { genome, Naive.ReverseComplement(genome) });
        Assert.False(contig.IsCircular);
        Assert.Equal((double)readLength / step, contig.Depth, 0.1);
    }

    [Theory]
    [InlineData(40_001, 30)]
    [InlineData(5386, 1000)]
    [InlineData(1801, 100)]
    public void ACircleClosesAndIsWrittenOnce(int length, int depth)
    {
        SimulatedSpecies[] plasmid = [new("a", length, 0.5, depth) { IsCircular = true }];
        var genome = Encoding.ASCII.GetString(SimulatedCommunity.Strains(plasmid, seed: 4).Single().Genome);
        var result = Bin(SimulatedCommunity.Pairs(plasmid, seed: 4, traits: LibraryTraits.Real));
        var contig = Assert.Single(result.Contigs);
        Assert.Equal((true, length), (contig.IsCircular, contig.Length));
        AssertIsIn(genome + genome, contig);
        Assert.Equal(new ContigLink(contig, false, contig, false, 0), Assert.Single(result.Links));
        Assert.InRange(result.Summaries[0].GenomeSize, length, 1.05 * length);
        Assert.InRange(contig.Depth, 0.9 * depth, 1.05 * depth);
    }

    [Fact]
    public void LongReadsThatGoRoundAPlasmidGiveItOnce()
    {
        var plasmid = letters.Random(6001);
        var turns = string.Concat(Enumerable.Repeat(plasmid, 3));
        var reads = Enumerable.Range(0, 200).Select(_ => turns.Substring(random.Next(6001), random.Next(3000, 9000)));
        var result = Bin([], [.. reads.Select(read => EitherStrand(letters.Mutate(read, 0.005, indels: 2)))]);
        var contig = Assert.Single(result.Contigs);
        Assert.Equal((true, 6001, BinVerdict.One), (contig.IsCircular, contig.Length, result.Summaries[0].Verdict));
        AssertIsIn(turns, contig);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(250)]
    public void PairsPassRepeatsThatAreShorterThanAnInsert(int length)
    {
        var genome = WithCopies(letters.Random(length), copies: 5);
        var contig = Assert.Single(Bin(PairsOf(genome, 30)).Contigs);
        AssertIsIn(genome, contig);
        Assert.InRange(contig.Length, genome.Length - 100, genome.Length);
    }

    [Theory]
    [InlineData(700)]
    [InlineData(3000)]
    public void NoContigPassesARepeatThatIsLongerThanAnInsert(int length)
    {
        var genome = WithCopies(letters.Random(length), copies: 4);
        var result = Bin(PairsOf(genome, 30));
        Assert.All(result.Contigs, contig => AssertIsIn(genome, contig));
        Assert.Equal(5, result.Contigs.Count(contig => contig.Length > 7500));
        Assert.InRange(result.Summaries[0].Length, genome.Length - (3 * length) - 100, genome.Length + length);
        Assert.NotEmpty(result.Links);
        Assert.All(result.Links, link =>
            Assert.Equal(
                Strand(link.From, link.IsFromReversed)[^link.Overlap..],
                Strand(link.To, link.IsToReversed)[..link.Overlap]
            )
        );

        static string Strand(Contig contig, bool isReversed) =>
            isReversed ? Naive.ReverseComplement(contig.Sequence) : contig.Sequence;
    }

    [Theory]
    [InlineData(20, 20)]
    [InlineData(90, 8)]
    [InlineData(300, 4)]
    [InlineData(1500, 3)]
    public void ATandemRepeatIsNotCollapsed(int unit, int copies)
    {
        var row = string.Concat(Enumerable.Repeat(letters.Random(unit), copies));
        var genome = letters.Random(10_000) + row + letters.Random(10_000);
        var contigs = Bin(PairsOf(genome, 30)).Contigs;
        Assert.All(contigs, contig => AssertIsIn(genome, contig));
        Assert.DoesNotContain(contigs, contig => contig.IsCircular);

        // Each flank may lose a tip at its outer end, and may reach as far into the row as its pairs do.
        Assert.InRange(contigs.Sum(contig => contig.Length), 20_000 - 150, genome.Length + 450);
    }

    /// <summary>The outer units differ so much that reads tell them from the inner ones, which make a contig.</summary>
    [Fact]
    public void TheUnitOfATandemRepeatIsNoCircle()
    {
        var unit = letters.Random(3000);
        var row = letters.Mutate(unit[^500..], 0.09) + unit + unit + letters.Mutate(unit[..500], 0.09);
        var contigs = Bin(PairsOf(letters.Random(10_000) + row + letters.Random(10_000), 20)).Contigs;
        Assert.DoesNotContain(contigs, contig => contig.IsCircular);
        Assert.InRange(contigs.Sum(contig => contig.Length), 23_500, 28_000);
    }

    [Theory]
    [InlineData(0.005)]
    [InlineData(0.03)]
    public void TwoStrainsGiveTheConsensusOfTheCommoner(double divergence)
    {
        var common = letters.Random(60_000);
        var rare = letters.Mutate(common, divergence, indels: 30);
        var result = Bin([.. PairsOf(rare, 10), .. PairsOf(common, 40)]);
        var score = ContigScore.Of(result.Contigs, Encoding.ASCII.GetBytes(common));
        Assert.Single(result.Summaries);
        Assert.InRange(result.Summaries[0].Length, 59_500, 60_500);
        Assert.InRange(score.Nga50, 59_500, 60_000);
        Assert.InRange(score.ErrorsPer100Kb, 0, 0.02 * 1e5 * divergence);
    }

    /// <summary>Chimeric reads lie all along two genomes, and one leads on from the end of the first.</summary>
    [Fact]
    public void AChimeraMakesNoMisjoin()
    {
        string[] genomes = [letters.Random(20_000), letters.Random(20_000)];
        var chimeras = Enumerable
            .Range(1, 19)
            .Select(i => genomes[0][(1000 * i)..][..75] + genomes[1][(900 * i)..][..75]);
        var ends = genomes[0][^80..] + genomes[1][5000..5070];
        var contigs = Bin([.. genomes.SelectMany(genome => PairsOf(genome, 25))], [.. chimeras, ends]).Contigs;
        Assert.Equal(2, contigs.Count);
        Assert.All(contigs, contig => AssertIsIn(string.Join('N', genomes), contig));
    }

    /// <summary>
    /// Too few reads run into the adapter for it to be recognised, and all of them lie at the genome's ends.
    /// </summary>
    [Fact]
    public void AdaptersAndPolyGReachNoContig()
    {
        var genome = letters.Random(20_000);
        var tail = SimulatedCommunity.Adapter[..5] + "GGGGGGGGTGGGGGGGGGGGAGGGGGGGG";
        var ends =
            from strand in new[] { genome, Naive.ReverseComplement(genome) }
            from length in Enumerable.Range(110, 3)
            select new SimulatedPair(0, strand[^length..] + tail, Naive.ReverseComplement(strand[^length..]) + tail);
        var contig = Assert.Single(Bin([.. PairsOf(genome, 25), .. ends]).Contigs);
        Assert.Contains(contig.Sequence, new[] { genome, Naive.ReverseComplement(genome) });
    }

    [Fact]
    public void UnevenDepthDoesNotShrinkAGenome()
    {
        var genome = letters.Random(200_000);
        var pairs = Enumerable.Range(0, 20).SelectMany(part =>
            PairsOf(genome.Substring(9900 * part, 10_400), depth: part % 4 == 0 ? 120 : 7));
        var result = Bin([.. pairs], options: new BinningOptions { Bins = 1 });
        Assert.InRange(result.Summaries[0].GenomeSize, 190_000, 205_000);
        Assert.Contains(result.Warnings, warning => warning.Contains("unevenly", StringComparison.Ordinal));
    }

    [Fact]
    public void NoisyLongReadsGiveOneContigFarBetterThanTheyAre()
    {
        SimulatedSpecies[] community = [new("a", 80_000, 0.5, 25)];
        var reads = Binned.Singles(community, seed: 5, (3000, 9000), errors: 0.05);
        var result = Bin([], [.. reads.Select(read => read.Letters)]);
        var score = ContigScore.Of(
            [Assert.Single(result.Contigs)],
            SimulatedCommunity.Strains(community, 5).Single().Genome
        );
        Assert.InRange(score.Nga50, 77_000, 80_000);
        Assert.InRange(score.ErrorsPer100Kb, 0, 300);
    }

    [Fact]
    public void TheScoreCountsWhatIsWrongWithContigs()
    {
        var genome = letters.Random(20_000);
        var wrongBase = genome[15_000] == 'A' ? 'C' : 'A';
        string[] contigs =
        [
            genome[..3000] + Naive.ReverseComplement(genome[5000..7000]),
            genome[8000..15_000] + wrongBase + genome[15_001..19_000],
        ];
        var score = ContigScore.Of(
            contigs.Select(contig => new Contig(1, Encoding.ASCII.GetBytes(contig), isCircular: false, [])),
            Encoding.ASCII.GetBytes(genome)
        );
        Assert.Equal((11_000, 1), (score.Nga50, score.Misjoins));
        Assert.Equal(0.8, score.Completeness, 0.002);
        Assert.InRange(score.ErrorsPer100Kb, 6, 20);
    }

    /// <summary>On either strand. A failure says how far the contig is right from its start and from its end.</summary>
    private static void AssertIsIn(string genome, Contig contig)
    {
        var (strands, letters) = (genome + "N" + Naive.ReverseComplement(genome), contig.Sequence);
        var fromStart = BinarySearch.FirstFailing(letters.Length, last =>
            strands.Contains(letters[..(last + 1)], StringComparison.Ordinal)
        );
        var fromEnd = BinarySearch.FirstFailing(letters.Length, last =>
            strands.Contains(letters[^(last + 1)..], StringComparison.Ordinal)
        );
        Assert.Equal((letters.Length, letters.Length), (fromStart, fromEnd));
    }

    private static BinningResult Bin(
        List<SimulatedPair> pairs,
        string[]? singles = null,
        BinningOptions? options = null
    )
    {
        using var index = Binned.IndexOf(pairs, singles ?? []);
        return GraphBinner.Bin(index, options ?? new BinningOptions(), new RunContext());
    }

    private string EitherStrand(string read) => random.Next(2) == 0 ? read : Naive.ReverseComplement(read);

    private string WithCopies(string repeat, int copies) =>
        string.Concat(Enumerable.Range(0, copies).Select(_ => letters.Random(8000) + EitherStrand(repeat)))
        + letters.Random(8000);

    /// <summary>Inserts of 350 to 450 bases, read with an error in 500.</summary>
    private List<SimulatedPair> PairsOf(string genome, int depth) =>
        [
            .. Enumerable.Range(0, depth * genome.Length / 300).Select(_ =>
            {
                var length = random.Next(350, 451);
                var start = Math.Clamp(random.Next(-50, genome.Length - length + 50), 0, genome.Length - length);
                var insert = EitherStrand(genome.Substring(start, length));
                return new SimulatedPair(0, Read(insert), Read(Naive.ReverseComplement(insert)));
            }),
        ];

    private string Read(string insert) => letters.Mutate(insert[..150], 0.002, indels: 0);
}
