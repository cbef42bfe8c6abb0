using Bwtbin.Binning;
using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Layout;
using Bwtbin.Index;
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
