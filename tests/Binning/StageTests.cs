using System.Text.RegularExpressions;
using Bwtbin.Binning.Artefacts;
using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Layout;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Simulation;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;
using FsCheck.Fluent;

namespace Bwtbin.Tests.Binning;

/// <summary>
/// The binner's stages one by one. On an easy community, the later ones would make up for a fault in another.
/// </summary>
public sealed partial class StageTests
{
    private static readonly RunContext Run = new();

    internal static bool HasSimpleRepeat(string read) => EighteenOfOneUnit().IsMatch(read);

    [Fact]
    public void OnlyLowComplexityRepeatsAreMasked() => Property.Holds(ReadCase.Any, sample =>
        {
            using var index = sample.Build();
            using var scope = new DisposalScope();
            var pieces = scope.Add(ReadRecovery.AllPieces(index, Run));
            var reads = new CleanReads(index, new ReadKinds(index), pieces, new AdapterSet([], []), k: 23, scope, Run);
            foreach (var (piece, text) in sample.Reads.SelectMany(Naive.Pieces).Index())
            {
                var starts = EighteenOfOneUnit().Matches(text).Select(match => match.Index).ToList();
                Assert.Equal(
                    text.Select((_, offset) => !starts.Exists(start => offset >= start && offset < start + 18)),
                    text.Select((_, offset) => reads.IsClean(pieces.Starts[piece] + offset, 1))
                );
            }
        });

    [Fact]
    public void TheStartOfAVirusIsNoAdapter()
    {
        var letters = new Families(3, isNucleotide: true);
        var genome = letters.Random(3000);
        var starts = Enumerable.Range(0, 300).Select(_ => letters.Random(10) + genome[..62]);
        var others = Enumerable.Range(4, 1400).Select(i => genome.Substring(2 * i, 72));
        using var index = new ReadCase([.. starts, .. others], K: 1).Build();
        using var scope = new DisposalScope();
        Assert.Empty(FirstGraph.Of(index, scope, Run).Qc.Adapters.Adapters);
    }

    /// <summary>Reads get true places, and are then joined in any order by how they lie along each other.</summary>
    [Fact]
    public void TheLayoutKeepsEveryReadsPlace() => Property.Holds(Gen.Choose(0, int.MaxValue), seed =>
        {
            var random = new Random(seed);
            var truth = Enumerable
                .Range(0, 30)
                .Select(_ => new Pose(random.Next(-999, 999), random.Next(2) == 0))
                .ToArray();
            using var scope = new DisposalScope();
            var layout = new ReadLayout([.. truth.Select(_ => 100)], scope);
            foreach (var read in Enumerable.Range(1, truth.Length - 1).OrderBy(_ => random.Next()).ToList())
            {
                var (first, second) = (layout.Find(random.Next(read)).Contig, layout.Find(read).Contig);
                Assert.True(layout.TryJoin(first, second, truth[first].Inverse.Of(truth[second])));
            }

            var root = layout.Find(0).Contig;
            var extents = truth.Select(pose => pose.Of(new Interval(0, 100))).ToList();
            Assert.Equal(
                extents,
                truth.Select((_, read) => truth[root].Of(layout.Find(read).Pose.Of(new Interval(0, 100))))
            );
            Assert.Equal(extents.Aggregate((one, other) => one.Hull(other)), truth[root].Of(layout[root].Extent));
        });

    /// <summary>
    /// Finding a read shortens its path. Two threads that start together on the deepest tree that joins can make keep
    /// rewriting the links that the other is reading. They meet only by chance, hence the many rounds.
    /// </summary>
    [Fact]
    public void ThreadsThatFindReadsAtOnceMisplaceNone()
    {
        const int Reads = 1 << 12;
        const int Rounds = 5_000;
        int[] lengths = [.. Enumerable.Repeat(100, Reads)];
        var layout = default(ReadLayout);
        var misplaced = 0;
        using var scope = new DisposalScope();
        using var start = new Barrier(2, _ => layout = InARow());
        var other = new Thread(FindAll);
        other.Start();
        FindAll();
        other.Join();
        Assert.Equal(0, misplaced);

        // Read i starts at base i. The last round's layout is freed.
        ReadLayout InARow()
        {
            scope.Dispose();
            var row = new ReadLayout(lengths, scope);
            for (var half = 1; half < Reads; half *= 2)
            {
                for (var first = 0; first < Reads; first += 2 * half)
                {
                    row.TryJoin(first, first + half, new Pose(half, isReverse: false));
                }
            }

            return row;
        }

        void FindAll()
        {
            for (var round = 0; round < Rounds; round++)
            {
                start.SignalAndWait();
                for (var read = Reads - 1; read >= 0; read--)
                {
                    if (layout!.Find(read).Pose.Origin != read)
                    {
                        Interlocked.Increment(ref misplaced);
                    }
                }
            }
        }
    }

    [Fact]
    public void AGenomeIsLaidOutAtItsLengthAndDepth()
    {
        var segments = GraphOf(SimulatedCommunity.Pairs([new("a", 60_000, 0.5, 20)], seed: 1), graph => graph.Segments);
        Assert.InRange(segments.Sum(segment => segment.Length), 59_000, 61_000);
        Assert.All(segments, segment => Assert.InRange(segment.Depth, 18, 22));
    }

    [Fact]
    public void ChimerasJoinNoGenomes()
    {
        var pairs = SimulatedCommunity.Pairs(
            [new("a", 100_000, 0.5, 12), new("b", 100_000, 0.5, 12)],
            seed: 2,
            traits: new LibraryTraits { Chimeras = 0.05, Duplicates = 0.1 }
        );
        var segmentOfRead = GraphOf(pairs, graph => graph.SegmentOfRead);
        var speciesOfSegments = pairs.Index().GroupBy(pair => segmentOfRead[2 * pair.Index], pair => pair.Item.Species);
        var strays = speciesOfSegments.Sum(species =>
            Math.Min(species.Count(own => own == 0), species.Count(own => own == 1))
        );
        Assert.InRange(strays, 0, 5);
    }

    [Fact]
    public void ScaffoldsAreCutWhereTwoGenomesShareSequence()
    {
        var letters = new Families(4, isNucleotide: true);
        var shared = letters.Random(2000);
        string[] genomes =
        [
            .. Enumerable.Range(0, 2).Select(_ => letters.Random(4000) + shared + letters.Random(4000)),
        ];
        var reads = (
            from species in Enumerable.Range(0, 2)
            from start in Enumerable.Range(0, 985).Select(step => (10 * step) + (3 * species))
            select (Species: species, Start: start)
        ).ToList();
        using var index = new ReadCase(
            [.. reads.Select(read => genomes[read.Species].Substring(read.Start, 150))],
            K: 1
        ).Build();
        using var scope = new DisposalScope();
        var graph = FirstGraph.Of(index, scope, Run);
        var flanks = reads.Index().Where(read => read.Item.Start is < 3600 or > 6200);
        var flanksOfSegments = flanks.GroupBy(
            read => graph.SegmentOfRead[read.Index],
            read => (read.Item.Species, read.Item.Start < 5000)
        );
        Assert.Equal([1, 1, 1, 1], flanksOfSegments.Select(own => own.Distinct().Count()));
    }

    [Fact]
    public void GcBiasIsFittedToNeighboursWhateverTheirGenomesDepths()
    {
        var random = new Random(5);
        var neighbours = Enumerable
            .Range(0, 3000)
            .Select(_ => 0.3 + (0.4 * random.NextDouble()))
            .Select(gc => (Gc: gc, Other: gc + (0.08 * (random.NextDouble() - 0.5))))
            .Select(
                (pair, i) => (pair.Gc, pair.Other, LogFactor(pair.Gc) - LogFactor(pair.Other) + (i % 20 == 0 ? 2 : 0))
            );
        var bias = new GcBias([.. neighbours]);
        Assert.All([0.32, 0.5, 0.68], gc => Assert.InRange(bias.LogFactor(gc) - LogFactor(gc), -0.1, 0.1));

        static double LogFactor(double gc) => (-20 * Math.Pow(gc - 0.5, 2)) + gc - 0.5;
    }

    private static T GraphOf<T>(List<SimulatedPair> pairs, Func<AssemblyGraph, T> take)
    {
        using var index = Binned.IndexOf(pairs);
        using var scope = new DisposalScope();
        return take(FirstGraph.Of(index, scope, Run));
    }

    [GeneratedRegex(@"(?=(.{3})\1{5}|((..)..)\2{3}\3)")]
    private static partial Regex EighteenOfOneUnit();
}
