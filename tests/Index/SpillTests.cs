using System.Globalization;
using Bwtbin.Index;
using Bwtbin.Index.Construction;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Format;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Wavelet;
using FsCheck.Fluent;

namespace Bwtbin.Tests.Index;

/// <summary>What works in batches or on disk gives what it would in memory.</summary>
public sealed class SpillTests
{
    [Fact]
    public void AnExternalSortOrdersAsTheLibraryDoes() =>
        Property.Holds(Property.Words.ArrayOf(900).Zip(Gen.Choose(1, 1000)), sample =>
        {
            var (keys, maxHeld) = sample;
            using var sort = new ExternalSort<Item>(maxHeld * sizeof(ulong), new RunContext());
            Array.ForEach(keys, key => sort.Add(new Item(key)));
            var batches = sort.Batches().Select(batch => batch.Span.ToArray()).ToList();
            Assert.Equal(keys.Order().Select(key => new Item(key)).Chunk(maxHeld), batches);
        });

    /// <summary>Runs cross the ends of batches and of the threads' parts. A run leaves no, one or two items.</summary>
    [Fact]
    public void ReducingSeesEachRunOfEqualKeysWhole() => Property.Holds(Gen.Choose(0, int.MaxValue), seed =>
        {
            var random = new Random(seed);
            var kinds = 1 << random.Next(12);
            var keys = Enumerable.Range(0, random.Next(4000)).Select(_ => (ulong)random.Next(kinds)).ToList();
            var run = new RunContext { Threads = random.Next(1, 5) };
            using var sort = new ExternalSort<Item>(sizeof(ulong) << random.Next(6, 14), run);
            keys.ForEach(key => sort.Add(new Item(key)));

            var reduced = sort.Reduce(items =>
            {
                items.Fill(Summary(items[0].Key, items.Length));
                return items.Length % 3;
            });

            var expected = keys.Order()
                .CountBy(key => key)
                .SelectMany(own => Enumerable.Repeat(Summary(own.Key, own.Value), own.Value % 3));
            Assert.Equal(expected, reduced);

            static Item Summary(ulong key, int count) => new((key << 32) + (ulong)count);
        }, runs: 30);

    [Fact]
    public void ASpoolMovesToDiskJustPastItsLimit() =>
        Property.Holds(Property.Words.ArrayOf().Zip(Gen.Choose(1, 80)), sample =>
        {
            var (words, maxHeld) = sample;
            using var scope = new DisposalScope();
            using var spool = new Spool<ulong>(maxHeld * sizeof(ulong), Path.GetTempPath());
            Array.ForEach(words, spool.Add);
            var stored = spool.Finish(scope);
            Assert.Equal(words, stored.Each());
            Assert.Equal(words.Length > maxHeld, stored.IsMapped);
        });

    [Fact]
    public void AListKeepsItsItemsAsItGrowsPastEveryKindOfBlock()
    {
        using var list = new NativeList<int>();
        var numbers = Enumerable.Range(0, 5_000_000).ToArray();
        Array.ForEach(numbers, list.Add);
        Assert.True(list.Items.Span.SequenceEqual(numbers));
    }

    [Fact]
    public void APagerAndAScanKeepLittleOfAFileResident()
    {
        const int Mebibyte = 1 << 20;
        using var file = new TempFile(Path.GetTempPath());
        using var block = new NativeArray<byte>(Mebibyte);
        for (var number = 0; number < 96; number++)
        {
            block.Items.Span.Fill((byte)number);
            file.Append(block.Items);
        }

        var bytes = file.Map<byte>();
        Assert.All(bytes.Scan(), chunk =>
            Assert.InRange(chunk.Span.Count((byte)0) + ResidentBytes(bytes), chunk.Length, 12 * Mebibyte)
        );
        var pager = new Pager(bytes, maxResident: 24 * Mebibyte, threads: 1);
        foreach (var number in Enumerable.Range(0, 200).Select(step => step * 37 % 96))
        {
            Assert.Equal(Mebibyte, pager.Read((long)number * Mebibyte, Mebibyte).Count((byte)number));
            Assert.InRange(ResidentBytes(bytes), Mebibyte, 26 * Mebibyte);
        }
    }

    [Fact]
    public void AMergeOnDiskInFewWalksEqualsOneInMemory() =>
        Property.Holds(
            ReadCase.Any.Generator.Two(),
            samples =>
            {
                using var first = (samples.Item1 with { Layout = IndexLayout.Fast }).Build();
                using var second = (samples.Item2 with { Layout = IndexLayout.Fast }).Build();
                using var both = (
                    samples.Item1 with
                    {
                        Layout = IndexLayout.Fast,
                        Reads = [.. samples.Item1.Reads, .. samples.Item2.Reads],
                    }
                ).Build();
                using var scope = new DisposalScope();
                var merged = BwtMerger.Append(
                    (MultiaryTree)first.Tree,
                    (MultiaryTree)second.Tree,
                    TreeHome.Disk,
                    scope,
                    (samples.Item1 with { Work = 0 }).Run
                );
                Assert.Equal(both.Sections.Get<byte>(SectionName.Lines).Span, merged.Lines.As<byte>().Items.Span);
            },
            runs: 25
        );

    [Theory]
    [InlineData(IndexLayout.Fast)]
    [InlineData(IndexLayout.Compact)]
    public void BatchesAndPassesOverSeveralSuperblocksChangeNoByte(IndexLayout layout)
    {
        var random = new Families(1, isNucleotide: true);
        var sample = new ReadCase(
            [.. Enumerable.Range(0, 95_000).Select(read => random.Random(read % 30_000 == 0 ? 5000 : 100))],
            K: 1,
            Layout: layout
        );
        using var plain = sample.Build();
        Assert.True(plain.Summary.Rows > SuperblockWriter.SuperblockRows);

        var least = IndexBuilder.NeedToBuild(plain.Summary).Amount.Least;
        var cramped = sample.Run with { Memory = new MemoryBudget { Cap = least } };
        using var batched = IndexBuilder.Build(sample.Load, layout, cramped);
        Assert.Equal(plain.Checksum, batched.Checksum);

        // The marks of two superblocks do not fit the least work area.
        using var head = IndexBuilder.Select(plain, read => read < 90_000, (sample with { Work = 1 << 22 }).Run);
        using var tail = IndexBuilder.Select(plain, read => read >= 90_000, sample.Run);
        cramped = sample.Run with
        {
            Memory = new MemoryBudget
            {
                Cap = IndexBuilder.NeedToMerge(plain.Summary.Rows, plain.Summary.Symbols.Strings).Amount.Least,
            },
        };
        using var merged = IndexBuilder.Merge([(head, ""), (tail, "")], joinsSamples: true, layout, cramped);
        Assert.Equal(plain.Checksum, merged.Checksum);
    }

    [Fact]
    public void PartsTakeEveryItemOnce() => Property.Holds(Gen.Choose(0, 50).Zip(Gen.Choose(1, 9)), sample =>
        {
            var (items, count) = sample;
            var all = Enumerable.Range(0, items);
            var parts = Enumerable.Range(0, count).Select(number => new Part(number, count));
            Assert.Equal(
                all,
                parts.SelectMany(part => all.Where(item => item >= part.StartIn(items) && item < part.EndIn(items)))
            );
            Assert.All(all, item => Assert.Single(parts, part => part.Takes((ulong)item)));
        });

    private static long ResidentBytes(Stored<byte> mapped)
    {
        var line = File.ReadLines("/proc/self/smaps")
            .SkipWhile(line => !line.StartsWith($"{mapped.Items.Address:x}-", StringComparison.Ordinal))
            .First(line => line.StartsWith("Rss:", StringComparison.Ordinal));
        return 1024 * long.Parse(line["Rss:".Length..^" kB".Length], CultureInfo.InvariantCulture);
    }

    private readonly record struct Item(ulong Key) : IKeyed;
}
