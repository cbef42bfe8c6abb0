using Bwtbin.Binning;
using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Layout;
using Bwtbin.Binning.Resolve;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index;
using Bwtbin.Index.Construction;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Traversal;
using FsCheck.Fluent;

namespace Bwtbin.Tests.Binning;

/// <summary>The parts that let a large sample through: their plain twins, and their types at the limits.</summary>
public sealed class ScaleTests
{
    [Fact]
    public void SparseBeliefsEqualDenseOnes() => Property.Holds(Gen.Choose(0, int.MaxValue), seed =>
        {
            var random = new Random(seed);
            var dense = new double[random.Next(2, 40)];
            var beliefs = new Beliefs(dense.Length);
            for (var messages = random.Next(4); messages > 0; messages--)
            {
                var evidence = Evidence.Of([.. dense.Select(_ => 9 * random.NextDouble())]);
                beliefs.Add(evidence);
                foreach (var (label, logOdds) in evidence)
                {
                    dense[label] += logOdds;
                }
            }

            beliefs.Close();
            var chances = Array.ConvertAll(dense, score => Math.Exp(score) / dense.Sum(Math.Exp));
            Assert.Equal(Array.IndexOf(chances, chances.Max()), beliefs.Best().Label);
            Assert.Equal(chances.Max(), beliefs.Best().Chance, 1e-9);
            var next = chances.OrderDescending().ElementAt(Math.Min(Evidence.Kept, chances.Length - 1));
            Assert.Equal(chances.Max() - next, beliefs.Leaders()[0].LogOdds, 1e-6);
        });

    /// <summary>Pieces of one genome, of which most lie within others, are enough for several waves.</summary>
    [Fact]
    public void AnyThreadsGiveOneGraphOfOverlaps()
    {
        var (genome, random) = (new Families(3, isNucleotide: true).Random(60_000), new Random(3));
        var pieces = Enumerable
            .Range(0, 1500)
            .Select(_ => new Interval(0, random.Next(100, 1500)).Shifted(random.Next(58_500)))
            .OrderByDescending(piece => piece.Length)
            .ToList();
        var outermost = pieces.Where(
            (piece, i) => !pieces.Take(i).Any(other => other.Widened(ReadKind.Short.Overhang).Holds(piece))
        );
        var (one, several) = (GraphBy(threads: 1), GraphBy(threads: 5));
        Assert.InRange(one.Contigs.Count - outermost.Count(), -5, 5);
        Assert.Equal(pieces.Count, one.Contigs.Sum(contig => contig.Reads.Count));
        Assert.All(one.Overlaps, overlap => Assert.Same(one.Contigs[overlap.Second.Number], overlap.Second.Contig));
        Assert.Equal(one.Contigs.Select(contig => contig.Reads), several.Contigs.Select(contig => contig.Reads));
        Assert.Equal(one.Overlaps.Select(EndsOf), several.Overlaps.Select(EndsOf));

        OverlapGraph GraphBy(int threads) =>
            OverlapGraph.Of(
                pieces.Select((piece, i) => new DraftContig(
                    HandGraph.Bytes(genome[piece.Start..piece.End]),
                    [new PlacedRead(i, 0, 100, IsReverse: false)]
                )),
                new OverlapSearch(new RunContext { Threads = threads }),
                new Bubbles()
            );

        static (int, int, Interval) EndsOf(Overlap one) => (one.First.Number, one.Second.Number, one.First.Bases);
    }

    /// <summary>Only the start of the file is written. The rest is a hole, which takes no disk.</summary>
    [Fact]
    public void FilesWithTooManyReadsAreRefusedByTheirSize()
    {
        using var sandbox = new Sandbox();
        var record = $">r\n{new string('A', 96)}\n";
        var path = sandbox.Write("reads.fa", string.Concat(Enumerable.Repeat(record, 200_000)));
        Assert.InRange(InputSize.Of(path, new RunContext()).Reads, 180_000, 200_001);
        using (var file = File.OpenWrite(path))
        {
            file.SetLength(record.Length * 2_000_000_000L);
        }

        var error = Assert.Throws<InvalidInputException>(() => IndexBuilder.Build(ReadSource.Unpaired(path)));
        Assert.Matches(@"about (1\.[89]|2\.0) billion reads.*--group", error.Message);
    }

    [Fact]
    public void BucketsGiveBackWhatWasAddedToThem() =>
        Property.Holds(Property.Words.ArrayOf(500).Zip(Gen.Choose(1, 3000)), sample =>
        {
            const int Buckets = 5;
            var (words, bufferBytes) = sample;
            using var file = new BucketFile<ulong>(Buckets, bufferBytes, Path.GetTempPath());
            using var read = new NativeList<ulong>();
            var chunks = words.Chunk(7).ToArray();
            new RunContext { Threads = 3 }.For(chunks.Length, i => file.Add(i % Buckets, chunks[i]));
            for (var bucket = 0; bucket < Buckets; bucket++)
            {
                file.Read(bucket, read);
                var added = chunks.Where((_, i) => i % Buckets == bucket).SelectMany(chunk => chunk);
                Assert.Equal(added.Order(), read.Items.Span.ToArray().Order());
            }
        });

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void ResultsAreChosenInOrderOnAnyThreads(int threads)
    {
        const int Items = 100_003;
        var chosen = new RunContext { Threads = threads }.Choose(Items, item => item % 3 == 0 ? (int?)item : null);
        Assert.Equal(Enumerable.Range(0, Items).Where(item => item % 3 == 0), chosen);
    }

    /// <summary>Enough pieces that the threads share one batch, and that eight bases are read off a row.</summary>
    [Fact]
    public void ManyReadsAreRecoveredFromOneSharedBatch()
    {
        var random = new Families(5, isNucleotide: true);
        var reads = Enumerable.Range(0, 270_000).Select(read => random.Random(read % 64 == 0 ? 70 : 1 + (read % 11)));
        var sample = new ReadCase([.. reads], K: 1);
        using var index = sample.Build();
        using var pieces = ReadRecovery.AllPieces(index, sample.Run);
        var recovered = Enumerable.Range(0, pieces.Count).Select(piece =>
        {
            var letters = new byte[pieces.Lengths[piece]];
            pieces.Spell(piece, 0, letters);
            return System.Text.Encoding.ASCII.GetString(letters);
        });
        Assert.True(sample.Reads.SequenceEqual(recovered));
    }

    [Fact]
    public void AWalkKeepsTheLastRowAndTheLastLane()
    {
        var walk = new Walk(Limits.RowMask, Walk.MaxLanes - 1);
        Assert.Equal((Limits.RowMask, Walk.MaxLanes - 1L), (walk.Row, walk.Lane));
    }

    [Fact]
    public void TheRowsOfABucketFitAnAnchorInTheLargestIndex() =>
        Assert.InRange(2L << Anchors.BucketShiftFor(2 * (Limits.Bases + Limits.Reads)), 1, uint.MaxValue);

    [Fact]
    public void ACountThatNoArrayHoldsIsRefusedAsTooLargeAnInput()
    {
        Assert.Equal(Array.MaxLength, Limits.CheckCount(Array.MaxLength, "links"));
        var refusal = Assert.Throws<InvalidInputException>(() => Limits.CheckCount(Array.MaxLength + 1L, "links"));
        Assert.Contains("Split the study", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void TheMemoryForABillionReadsIsInProportion()
    {
        using var small = new ReadCase(["ACGT"], K: 1).Build();
        Assert.InRange((double)NeedOf(Limits.Reads).Full / NeedOf(Limits.Reads / 10).Full, 9.9, 10);

        MemoryAmount NeedOf(int reads) => JobMemory.OfBinning(Sized(small.Summary, reads));
    }

    [Fact]
    public void NineGigabasesAreAcceptedOnAMachineOfSixteenGigabytes()
    {
        using var small = new ReadCase(["ACGT"], K: 1).Build();
        var need = JobMemory.OfBinning(Sized(small.Summary, 60_000_000));
        Assert.Null(Record.Exception(() => need.Require(new RunContext { MaxMemory = 14_400_000_000 })));
        Assert.Throws<NotEnoughMemoryException>(() => need.Require(new RunContext { MaxMemory = 8_000_000_000 }));
    }

    private static IndexSummary Sized(IndexSummary summary, int reads)
    {
        const int Length = 150;
        var ofEachBase = 2L * reads * Length / 4;
        return summary with
        {
            Reads = reads,
            Bases = (long)reads * Length,
            LongestRead = Length,
            Symbols = new([ofEachBase, ofEachBase, ofEachBase, ofEachBase, 2L * reads]),
        };
    }
}
