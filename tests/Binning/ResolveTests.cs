using System.Text;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Resolve;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Execution;
using FsCheck.Fluent;

namespace Bwtbin.Tests.Binning;

/// <summary>Each step that resolves a graph, alone, on a few contigs that are built by hand.</summary>
public sealed class ResolveTests
{
    private readonly Families letters = new(seed: 29, isNucleotide: true);
    private readonly string a;
    private readonly string b;
    private readonly string c;
    private readonly string d;

    public ResolveTests() =>
        (a, b, c, d) = (letters.Random(2000), letters.Random(1900), letters.Random(1800), letters.Random(1700));

    [Theory]
    [InlineData(80, true)]
    [InlineData(16, true)]
    [InlineData(8, false)]
    public void TwoEndsAreJoinedIfTheirOverlapIsNoChance(int overlap, bool areJoined)
    {
        var next = a[^overlap..] + b;
        using var graph = new HandGraph((a, 20), (Naive.ReverseComplement(next), 20));
        Assert.Equal(
            areJoined ? HandGraph.Sorted(a + b) : HandGraph.Sorted(a, next),
            HandGraph.TextsOf(graph.Joined())
        );
    }

    [Theory]
    [InlineData(40, false)]
    [InlineData(5, true)]
    public void ARivalStopsAJoinUnlessItIsFarShallower(int depth, bool isJoined)
    {
        using var graph = new HandGraph((a, 40), (a[^80..] + b, 40), (a[^120..] + c, depth));
        Assert.Equal(
            isJoined ? HandGraph.Sorted(a + b, a[^120..] + c) : HandGraph.TextsOf(graph.Contigs),
            HandGraph.TextsOf(graph.Joined())
        );
    }

    [Fact]
    public void ShortOverlapsAreThoseOfAPlainComparison() =>
        Property.Holds(
            Gen.Choose(0, int.MaxValue),
            seed =>
            {
                var (random, genome) = (new Random(seed), new Families(seed, isNucleotide: true).Random(8000));
                string[] texts =
                [
                    .. Enumerable.Range(0, 15).Select(i => genome.Substring(500 * i, 500 + random.Next(16, 45))),
                ];
                using var graph = new HandGraph([.. texts.Select(text => (text, 10))]);
                var links = new MateLinks(graph.Contigs, graph.Letters, HandGraph.Inserts);
                var plain =
                    from one in texts.Index()
                    from other in texts.Index()
                    from length in Enumerable.Range(16, 30)
                    where one.Item.EndsWith(other.Item[..length], StringComparison.Ordinal)
                    select (one.Index, other.Index, length);
                var joins = new ShortOverlaps(graph.Contigs, links, new RunContext()).Beside([]);
                Assert.Equal(plain, joins.Select(join => (join.From.Contig, join.To.Contig, join.Overlap.Length)));
            },
            runs: 10
        );

    /// <summary>
    /// As in the rRNA of many species, where the second overlap of a contig ended far before its first.
    /// </summary>
    [Fact]
    public void OverlapsThatEndOutOfOrderDoNotBreakASplice()
    {
        List<DraftContig> contigs =
        [
            new(HandGraph.Bytes(a[..60]), []),
            new(HandGraph.Bytes(b[..300]), []),
            new(HandGraph.Bytes(c), []),
        ];
        List<Join> joins = [JoinOf(0, new(10, 60), new(0, 250)), JoinOf(1, new(20, 100), new(0, 80))];
        Assert.Equal(
            HandGraph.Sorted(c[80..]),
            HandGraph.TextsOf(ContigSplicer.Chains(contigs, joins, new RunContext()))
        );

        Join JoinOf(int first, Interval own, Interval next) =>
            new(
                new Overlap(new(contigs[first], first, own), new(contigs[first + 1], first + 1, next), false, 0),
                true,
                0
            );
    }

    [Fact]
    public void ABubbleKeepsBothItsSides()
    {
        var side = letters.Mutate(a[500..1400], 0.03);
        using var graph = new HandGraph((a, 20), (Naive.ReverseComplement(side), 10));
        var bubbles = new Bubbles();
        var host = Assert.Single(graph.Overlaps(bubbles).Contigs);
        Assert.Equal(graph.Contigs.Sum(contig => contig.Reads.Count), host.Reads.Count);
        var bubble = Assert.Single(bubbles.Of(host.Reversed()));
        Assert.Equal(
            (Naive.ReverseComplement(side), new Interval(600, 1500)),
            (Encoding.ASCII.GetString(bubble.Letters), bubble.OnContig)
        );
    }

    [Theory]
    [InlineData(60, 2)]
    [InlineData(200, 2)]
    [InlineData(600, 4)]
    public void ARepeatIsCutUnlessReadsOrPairsSpanIt(int length, int contigs)
    {
        var repeat = letters.Random(length);
        using var graph = new HandGraph((a + repeat + b, 20), (c + repeat + d, 20));
        var pieces = new RepeatCutter(graph.Letters, HandGraph.Inserts, default, graph.Finder).Cut(graph.Contigs);
        Assert.Equal(contigs, pieces.Count);
        Assert.Equal(graph.Contigs.Sum(contig => contig.Reads.Count), pieces.Sum(piece => piece.Reads.Count));
    }

    [Fact]
    public void ACircleIsOpenedAtItsCutAndNotAtItsOrigin()
    {
        using var graph = new HandGraph((a + a[..300], 20));
        var reads = graph.Contigs[0].Reads.ConvertAll(read => read.InFirstTurn(a.Length));
        var circle = new DraftContig(HandGraph.Bytes(a), reads) { IsCircular = true };
        var open = Assert.Single(circle.CutAt([700], margin: 0));
        Assert.EndsWith(a[700..] + a[..700], Encoding.ASCII.GetString(open.Letters), StringComparison.Ordinal);
        Assert.InRange(open.Length, a.Length, a.Length + HandGraph.ReadLength);
        Assert.All(open.Reads, read => Assert.Equal(open.Letters[read.Start..read.End], graph.Letters.Of(read)));
    }

    [Fact]
    public void AJoinThatNoPairSpansAndManyContradictIsCut()
    {
        using var graph = new HandGraph((a + b, 20), (c + d, 20));
        var (left, right) = (new Interval(0, a.Length), new Interval(c.Length, c.Length + d.Length));
        var misjoined = new DraftContig(
            HandGraph.Bytes(a + d),
            [
                .. graph.Contigs[0].Reads.Where(read => left.Holds(read.Span)),
                .. graph
                    .Contigs[1]
                    .Reads.Where(read => right.Holds(read.Span))
                    .Select(read => read.Shifted(a.Length - c.Length)),
            ]
        );
        var cutter = new MisjoinCutter(graph.Letters, HandGraph.Inserts);
        Assert.Single(cutter.Cut(graph.Contigs[0]));
        Assert.InRange(cutter.Cut(misjoined).First().Length, a.Length - 50, a.Length + 50);
    }

    [Theory]
    [InlineData(0.05, 3)]
    [InlineData(0, 2)]
    public void AJunctionOfOneMoleculeIsCutOnlyInALibraryOfChimeras(double splitShare, int contigs)
    {
        using var graph = new HandGraph((a + b[700..1100], 20), (b, 20));
        var across = graph.Contigs[0].Reads.FindAll(read => read.Start < a.Length && read.End > a.Length);
        graph.Contigs[0] = new(
            graph.Contigs[0].Letters,
            [.. graph.Contigs[0].Reads.Except(across), across[across.Count / 2]]
        );
        var pieces = JunctionCutter
            .Cut(graph.Contigs, new ReadNoise { SplitShare = splitShare }, graph.Finder);
        Assert.Equal(contigs, pieces.Count);
        Assert.InRange(pieces[0].Length, a.Length - 10, a.Length + (contigs == 3 ? 10 : 400));
    }

    [Fact]
    public void ALongRepeatIsWrittenOnce()
    {
        var (repeat, one, other) = (letters.Random(10_000), letters.Random(12_000), letters.Random(11_000));
        using var graph = new HandGraph((one + repeat, 10), (other + repeat, 10));
        var contigs = new LongRepeats(graph.Letters, graph.Finder).WriteOnce(graph.Contigs);
        Assert.InRange(contigs.Sum(contig => contig.Length), 33_000, 33_250);
        Assert.Equal(graph.Contigs.Sum(contig => contig.Reads.Count), contigs.Sum(contig => contig.Reads.Count));
    }

    [Theory]
    [InlineData(20, true)]
    [InlineData(0, false)]
    public void AMirroredEndGetsItsOwnCopyIfTheRepeatIsTwiceAsDeep(int further, bool isCopied)
    {
        var (core, repeat) = (letters.Random(30_000), letters.Random(6000));
        var text = Naive.ReverseComplement(repeat[..500]) + core + repeat;
        using var graph = new HandGraph([(text, 20), .. further > 0 ? new[] { (repeat, further) } : []]);
        var more = graph.Contigs.Skip(1).SelectMany(contig => contig.Reads).Select(read => read.Shifted(30_500));
        var contigs = new LongRepeats(graph.Letters, graph.Finder).CopyThrough([graph.Contigs[0].With([.. more])]);
        Assert.Equal(
            HandGraph.Sorted(isCopied ? Naive.ReverseComplement(repeat) + core + repeat : text),
            HandGraph.TextsOf(contigs)
        );
    }

    [Fact]
    public void AThinBranchGetsNoCopyOfTheChromosomeThatItEnters()
    {
        var chromosome = letters.Random(60_000);
        string[] texts = [chromosome, letters.Random(9000) + chromosome[10_000..11_000]];
        using var graph = new HandGraph((texts[0], 20), (texts[1], 4));
        var contigs = new LongRepeats(graph.Letters, graph.Finder).CopyThrough(graph.Contigs);
        Assert.Equal(HandGraph.Sorted(texts), HandGraph.TextsOf(contigs));
    }

    [Fact]
    public void AHostPassesOnceThroughItsFreeProphage()
    {
        var (left, right, phage) = (letters.Random(9000), letters.Random(9000), letters.Random(5000));
        using var graph = new HandGraph(
            (left + phage[..400], 10),
            (phage[^400..] + right, 10),
            (phage[2000..] + phage[..2300], 100)
        );
        var reads = graph.Contigs[2].Reads.ConvertAll(read => read.InFirstTurn(phage.Length));
        graph.Contigs[2] = new DraftContig(graph.Contigs[2].Letters[..phage.Length], reads) { IsCircular = true };
        var contigs = new LongRepeats(graph.Letters, graph.Finder).CopyThrough(graph.Contigs);
        Assert.Equal(HandGraph.Sorted(left + phage + right, phage[2000..] + phage[..2000]), HandGraph.TextsOf(contigs));
        Assert.InRange(contigs.Single(contig => !contig.IsCircular).Depth, 9, 12);
    }

    [Theory]
    [InlineData(3000, 30, 50_000, 10, false)]
    [InlineData(3000, 300, 50_000, 10, true)]
    [InlineData(40_000, 50, 500_000, 10, true)]
    [InlineData(40_000, 20, 500_000, 10, false)]
    [InlineData(40_000, 20, 5000, 8, true)]
    [InlineData(3000, 6, 0, 0, false)]
    [InlineData(300, 100, 0, 0, false)]
    public void ACircleIsAMoleculeUnlessItMayHaveFlanks(
        int turn,
        int depth,
        int branch,
        int branchDepth,
        bool isMolecule
    ) => Assert.Equal(isMolecule, Circles.IsMolecule(new Coverage(turn, depth), [new Coverage(branch, branchDepth)]));

    [Fact]
    public void TheIndexLeadsFromAnEndThroughReadsThatAreInNoContig()
    {
        var between = letters.Random(200);
        using var graph = new HandGraph((a, 10), (Naive.ReverseComplement(b), 10), (c, 10));
        var genome = a + between + b;
        using var index = new ReadCase(
            [.. Enumerable.Range(0, 200).Select(i => genome.Substring(20 * i, 100))],
            K: 1
        ).Build();
        var edges = new ReadWalker(index, graph.Contigs).EdgesFrom([.. ContigEnd.AllOf(3)], new RunContext());
        var edge = new ContigEdge(new(0, IsRight: true), new(1, IsRight: true), LinkEvidence.Reads, between.Length);
        Assert.Equal([edge, edge.Swapped], edges);
    }
}
