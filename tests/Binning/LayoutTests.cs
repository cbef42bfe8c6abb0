using Bwtbin.Binning.Layout;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;

namespace Bwtbin.Tests.Binning;

/// <summary>Each step of the first layout, alone, on a few reads whose matches are known.</summary>
public sealed class LayoutTests : IDisposable
{
    private static readonly RunContext Run = new();
    private static readonly KmerSampling Sampling = new(K: 15, Spacing: 10);

    private readonly Families letters = new(seed: 30, isNucleotide: true);
    private readonly DisposalScope scope = new();

    public void Dispose() => scope.Dispose();

    [Fact]
    public void TheScaffolderJoinsEndsTheBestFirstAndNeverInAMiddle()
    {
        var layout = new ReadLayout([100, 100, 100, 100], scope);
        var catalog = new ReadCatalog([100, 100, 100, 100], new bool[4], [], 4);
        using var scaffolder = new Scaffolder(catalog, layout, new BundleRules(layout), Run);
        var matches = new ExternalSort<ReadMatch>(1 << 20, Run);
        matches.AddRange([Overlap(0, 3, 40), Overlap(0, 1, 80), Overlap(1, 2, 50)]);
        scaffolder.JoinReads(matches, _ => true);

        // Read 3 overlaps the end of read 0, but by then that lies far inside a contig.
        Assert.Equal([20, 70], [OffsetOf(1), OffsetOf(2)]);
        Assert.Equal((3, 1), (layout[layout.Find(0).Contig].Reads, layout[layout.Find(3).Contig].Reads));

        int OffsetOf(int read) => layout.Find(0).Pose.Inverse.Of(layout.Find(read).Pose).Origin;
        static ReadMatch Overlap(int one, int next, int length) =>
            new((one, 100 - length), (next, 0), length, 0, false, true);
    }

    [Theory]
    [InlineData(false, 60)]
    [InlineData(true, 150)]
    public void AReadIsSplitWhereMatchesStopFromBothSidesAndNoneRunsAcross(bool isCrossed, int length)
    {
        int[] lengths = [150, 150, 150, 150];
        var splits = new SplitReads(new ReadCatalog(lengths, new bool[4], [], 4), lengths, scope);
        splits.Note([new((0, 0), (1, 20), 62, 0, false, false), new((0, 60), (2, 30), 90, 0, false, false)]);
        splits.Note(isCrossed ? [new((0, 0), (3, 40), 110, 0, false, true)] : []);
        Assert.Equal([!isCrossed, false, false, false], splits.Cut(Run));
        Assert.Equal(length, lengths[0]);
    }

    [Fact]
    public void EachEndChoosesItsLongestOverlapAndNestedReadsNone()
    {
        var genome = letters.Random(9000);
        var graph = GraphOf(genome[..5000], genome[1000..5900], genome[3000..7800], genome[1500..3500]);
        Assert.Equal([false, false, false, true], Enumerable.Range(0, 4).Select(graph.IsRemoved));
        Assert.Equal((2, 4), (graph[1].To, graph[3].To));
        Assert.InRange(graph[1].Length, 3950, 4050);
        Assert.True(graph.IsMutual(1) && graph.IsMutual(3) && !graph[0].Exists);
    }

    [Theory]
    [InlineData(2, true)]
    [InlineData(40, false)]
    public void AForkIsPassedIfOneWayIsATip(int readsInBranch, bool isPassed)
    {
        var (stem, main, branch) = (letters.Random(6000), letters.Random(45_000), letters.Random(45_000));
        string[] reads =
        [
            .. Enumerable.Range(0, 46).Select(i => (stem + main).Substring(1000 * i, 5000)),
            .. Enumerable.Range(0, readsInBranch).Select(i => (stem + branch).Substring(2100 + (1000 * i), 5000)),
        ];
        var graph = GraphOf(reads);

        // Read 1 ends with the stem. Reads 2 and 46 both go on from there.
        Assert.Equal(isPassed, new ForkResolver(graph).Resolve()[3]);
        Assert.Equal(isPassed, graph.IsRemoved(46));
    }

    [Theory]
    [InlineData(4000, 1500, 0)]
    [InlineData(4000, 1500, 150)]
    [InlineData(900, 3000, 0)]
    public void AReadIsCutWhereItFoldsBack(int before, int after, int loop)
    {
        var genome = letters.Random(Math.Max(before, after) + loop);
        var read = genome[^before..] + Naive.ReverseComplement(genome)[loop..(loop + after)];
        var kept = new SelfChains(Sampling).Unfolded(HandGraph.Bytes(letters.Mutate(read, 0.02)));
        var expected = before > after ? new Interval(0, before - (loop / 2)) : new Interval(before, read.Length);
        Assert.InRange(Math.Abs(kept.Start - expected.Start) + Math.Abs(kept.End - expected.End), 0, 5);
    }

    [Fact]
    public void AnInvertedRepeatWithinAReadIsNoFold()
    {
        var repeat = letters.Random(1000);
        var read = letters.Random(2000) + repeat + Naive.ReverseComplement(repeat) + letters.Random(2000);
        Assert.Equal(new Interval(0, read.Length), new SelfChains(Sampling).Unfolded(HandGraph.Bytes(read)));
    }

    [Fact]
    public void AChainPassesARepeatOfManyCopies()
    {
        var repeat = letters.Random(1300);
        var genome = string.Concat(Enumerable.Range(0, 45).Select(_ => letters.Random(2000) + repeat));
        using var finder = new ChainFinder(TableOf(TextsOf([genome]), minCopies: 1));
        var best = finder.Find(0, HandGraph.Bytes(genome[33_500..38_000])).MaxBy(chain => chain.Score);
        Assert.InRange(best.OnQuery.Length, 4400, 4500);
        Assert.Equal(33_500, best.OnTarget.Start - best.OnQuery.Start);
    }

    /// <summary>Many species' own bases lead into a conserved stretch of rRNA, which is read on one strand.</summary>
    [Fact]
    public void ATranscriptIsNoAdapter()
    {
        var (random, conserved) = (new Random(1), letters.Random(90));
        var transcripts = Enumerable.Range(0, 600).Select(_ => letters.Random(100) + conserved + letters.Random(100));
        using var index = new ReadCase(
            [.. transcripts.Select(text => text.Substring(random.Next(190), 100))],
            K: 1
        ).Build();
        Assert.Empty(FirstGraph.Of(index, scope, Run).Qc.Adapters.Adapters);
    }

    private static Texts TextsOf(string[] reads) =>
        new(
            [.. reads.Select(read => read.Length)],
            (read, bases) => HandGraph.Bytes(reads[read][bases.Start..bases.End])
        );

    private KmerDirectory TableOf(Texts texts, int minCopies) =>
        new(texts, Sampling, minCopies, long.MaxValue, scope, Run);

    private BestOverlapGraph GraphOf(params string[] reads) =>
        new(
            new ReadOverlaps(TextsOf(reads), TableOf(TextsOf(reads), minCopies: 2), read => read, _ => true, scope, Run)
        );
}
