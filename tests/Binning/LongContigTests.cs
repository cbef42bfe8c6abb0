using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Resolve;
using Bwtbin.Binning.Results;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Execution;

namespace Bwtbin.Tests.Binning;

/// <summary>From long reads to genomes, each case beside the sequence that its reads were drawn from.</summary>
public sealed class LongContigTests
{
    private const int K = 25;

    private readonly Families letters = new(seed: 1, isNucleotide: true);

    [Theory]
    [InlineData(0.002, 15, 0)]
    [InlineData(0.05, 25, 0.001)]
    [InlineData(0.14, 40, 0.03)]
    public void AChromosomeWithRepeatsIsClosed(double errorRate, double depth, double wrongKmers)
    {
        var repeat = letters.Random(3000);
        var genome = string.Concat(Enumerable.Range(0, 4).Select(_ => letters.Random(25_000) + repeat));
        var result = Binned.Of([], new LongLibrary(2, errorRate).Of((genome, depth, true))).Result;
        AssertIs(genome, Assert.Single(result.Contigs), isCircle: true, wrongKmers);
        Assert.InRange(result.Summaries[0].Depth, 0.93 * depth, 1.07 * depth);
        Assert.Empty(result.Adapters);
    }

    [Fact]
    public void ARepeatThatNoReadSpansEndsTheContigs()
    {
        var repeat = letters.Random(7000);
        var flanks = Enumerable.Range(0, 4).Select(_ => letters.Random(25_000)).ToList();
        var library = new LongLibrary(3, 0.01) { Lengths = (2000, 5000) };
        var contigs = Binned.Of([], library.Of((string.Join(repeat, flanks), 25, false))).Result.Contigs;
        var held = contigs.Select(contig => flanks.Count(flank => Holds(contig, flank[12_000..12_030]))).ToList();
        Assert.Equal(4, held.Sum());
        Assert.Equal(1, held.Max());
    }

    [Theory]
    [InlineData(1500, 0.002)]
    [InlineData(2700, 0.06)]
    [InlineData(6000, 0.1)]
    public void APlasmidThatReadsGoRoundComesOutOnce(int length, double errorRate)
    {
        var (chromosome, plasmid) = (letters.Random(60_000), letters.Random(length));
        var reads = new LongLibrary(4, errorRate).Of((chromosome, 20, true), (plasmid, 200, true));
        var contigs = Binned.Of([], reads).Result.Contigs.OrderBy(contig => contig.Length).ToList();
        Assert.Equal(2, contigs.Count);
        AssertIs(plasmid, contigs[0], isCircle: true, wrongKmers: 0.02);
        Assert.InRange(contigs[0].Depth, 180, 220);
    }

    /// <summary>Such reads go round in several paths, and the short reads would then part the turns.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void APlasmidLittleLongerThanItsReadsComesOutOnceFromBothKinds(int seed)
    {
        var plasmid = letters.Random(5000);
        var reads = new LongLibrary(seed, 0.12) { Lengths = (3000, 5000) }.Of((plasmid, 170, true));
        var contigs = Binned.Of(Seeded.PairsOf((plasmid, 60, true)), reads).Result.Contigs;
        AssertIs(plasmid, Assert.Single(contigs), isCircle: true, wrongKmers: 0);
    }

    [Theory]
    [InlineData(20_000, 20, false)]
    [InlineData(20_000, 5, true)]
    [InlineData(40_000, 8, false)]
    [InlineData(40_000, 5, true)]
    public void ACircleIsOpenedByAContigThatMayBeOfItsMolecule(int length, int depth, bool staysClosed)
    {
        var ring = letters.Random(30_000);
        var circle = Draft(ring, 20, isCircular: true);
        var branch = Draft(letters.Random(length) + ring[9000..10_500], depth, isCircular: false);
        var finder = new OverlapSearch(new RunContext());
        var closed = CircleCloser.Confirm([circle], [branch], all => OverlapGraph.Of(all, finder, new Bubbles()))[0];
        Assert.Equal((ring.Length, staysClosed), (closed.Length, closed.IsCircular));

        static DraftContig Draft(string text, int depth, bool isCircular)
        {
            const int ReadLength = 2000;
            var starts = Enumerable.Range(0, (depth * (text.Length - ReadLength) / ReadLength) + 1);
            var reads = starts.Select(i => (Read: i, Start: i * ReadLength / depth));
            return new DraftContig(
                System.Text.Encoding.ASCII.GetBytes(text),
                [.. reads.Select(read => new PlacedRead(read.Read, read.Start, read.Start + ReadLength, false))]
            )
            {
                IsCircular = isCircular,
            };
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ChimerasAndJunkJoinNothing(bool hasAdapters)
    {
        string[] genomes = [letters.Random(70_000), letters.Random(50_000)];
        var library = new LongLibrary(5, 0.05) { Chimeras = 0.3, Junk = 0.1, HasAdapters = hasAdapters };
        var result = Binned.Of([], library.Of((genomes[0], 20, true), (genomes[1], 20, true))).Result;
        Assert.Equal(2, result.Contigs.Count);
        foreach (var (genome, contig) in genomes.Zip(result.Contigs.OrderByDescending(contig => contig.Length)))
        {
            AssertIs(genome, contig, isCircle: true, wrongKmers: 0.004);

            // The second halves of the chimeras count too.
            Assert.InRange(contig.Depth, 21, 24.5);
        }

        Assert.Equal(
            hasAdapters,
            result.Adapters.Any(found => found.Sequence.Contains(LongLibrary.Adapter[10..], StringComparison.Ordinal))
        );
    }

    /// <summary>At the ends of a linear genome every read has its adapter in the same place.</summary>
    [Fact]
    public void TheEndsOfALinearGenomeAreNoAdapterAndKeepNone()
    {
        var genome = letters.Random(40_000);
        var library = new LongLibrary(6, 0.03) { HasAdapters = true };
        var result = Binned.Of([], library.Of((genome, 60, false))).Result;
        var contig = Assert.Single(result.Contigs);
        Assert.InRange(contig.Length, genome.Length - 60, genome.Length + 4);
        Assert.True(Holds(contig, genome[30..^30]));
        Assert.All(result.Adapters, found => Assert.Empty(KmersOf(found.Sequence).Intersect(KmersOf(genome))));
    }

    /// <summary>
    /// Each instrument misreads some repeats on one strand only, which makes them look like adapters.
    /// </summary>
    [Fact]
    public void AFrequentRepeatIsNoAdapter()
    {
        var repeat = letters.Random(40);
        var genome = string.Concat(Enumerable.Range(0, 100).Select(_ => letters.Random(600) + repeat));
        var misread = repeat.Insert(20, "TT");
        var reads = new LongLibrary(7, 0.03)
            .Of((genome, 25, true))
            .ConvertAll(read =>
                read with { Letters = read.Letters.Replace(repeat, misread, StringComparison.Ordinal) }
            );
        Assert.Empty(Binned.Of([], reads).Result.Adapters);
    }

    /// <summary>No consensus of these long reads could be right, since none reads a run of more than four.</summary>
    [Fact]
    public void ShortReadsMendWhatLongReadsHaveJoined()
    {
        var repeat = letters.Random(2000);
        var genome = string.Concat(Enumerable.Range(0, 3).Select(_ => letters.Random(20_000) + repeat));
        var shortened = "ACGT".Aggregate(genome, (text, letter) =>
            text.Replace(new string(letter, 5), new string(letter, 4), StringComparison.Ordinal)
        );
        var reads = new LongLibrary(8, 0.06).Of((shortened, 20, true));
        var result = Binned.Of(Seeded.PairsOf((genome, 30, true)), reads).Result;
        AssertIs(genome, Assert.Single(result.Contigs), isCircle: true, wrongKmers: 0);
        Assert.InRange(result.Contigs[0].Depth, 47, 53);
    }

    [Fact]
    public void ReadsWithNsAndShortOnesKeepTheirPlaces()
    {
        var genome = letters.Random(30_000);
        var library = new LongLibrary(9, 0.03) { Lengths = (250, 6000), HasAdapters = true };
        var reads = library
            .Of((genome, 30, true))
            .ConvertAll(read => read with { Letters = read.Letters.Insert(read.Letters.Length / 3, "NN") });
        var result = Binned.Of([], [.. reads, (0, ""), (0, new string('N', 900)), (0, LongLibrary.Adapter)]).Result;
        AssertIs(genome, Assert.Single(result.Contigs), isCircle: true, wrongKmers: 0.002);
        Assert.InRange(result.Bins.Sizes[1], 0.97 * reads.Count, reads.Count);
    }

    private static IEnumerable<string> KmersOf(string text) => Naive.Kmers(text, K).Select(Naive.Canonical);

    private static bool Holds(Contig contig, string text) =>
        contig.Sequence.Contains(text, StringComparison.Ordinal)
        || contig.Sequence.Contains(Naive.ReverseComplement(text), StringComparison.Ordinal);

    private static void AssertIs(string genome, Contig contig, bool isCircle, double wrongKmers)
    {
        Assert.Equal(isCircle, contig.IsCircular);
        var leeway = wrongKmers * genome.Length / K;
        Assert.InRange(contig.Length, genome.Length - leeway, genome.Length + leeway);
        var wrong = KmersOf(contig.Sequence + contig.Sequence[..K]).Except(KmersOf(genome + genome[..K]));
        Assert.InRange(wrong.Count(), 0, wrongKmers * genome.Length);
    }
}
