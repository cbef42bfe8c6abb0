using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using FsCheck.Fluent;

namespace Bwtbin.Tests.Index;

public sealed class BitsTests
{
    [Theory]
    [InlineData(Processor.Amd, 0x00830F10, true)] // Zen 2
    [InlineData(Processor.Hygon, 0x00900F01, true)]
    [InlineData(Processor.Amd, 0x00A00F11, false)] // Zen 3
    [InlineData(0x756E6547, 0x000306F2, false)] // Intel Haswell
    public void DepositIsAvoidedWhereItIsSlow(int vendor, int signature, bool isSlow) =>
        Assert.Equal(isSlow, Processor.IsDepositMicrocoded(vendor, signature));

    [Theory]
    [InlineData("2097152\n", true)]
    [InlineData("536870912\n", false)]
    public void HugePagesAreAskedForOnlyIfTheyAreSmall(string size, bool isWanted)
    {
        using var sandbox = new Sandbox();
        Assert.Equal(isWanted, Pages.AreSmallEnough(sandbox.Write("size", size)));
    }

    [Fact]
    public void DepositAndExtractMoveEachBitToItsPlace() =>
        Property.Holds(
            Property.Words.Two(),
            words =>
            {
                var (bits, mask) = words;
                var places = Enumerable.Range(0, 64).Where(place => ((mask >> place) & 1) != 0).Index().ToArray();
                var spread = places.Aggregate(0UL, (word, place) => word | (((bits >> place.Index) & 1) << place.Item));
                var gathered = places.Aggregate(0UL, (word, place) =>
                    word | (((bits >> place.Item) & 1) << place.Index)
                );
                Assert.Equal((spread, spread), (Word.Deposit(bits, mask), Word.DepositByRuns(bits, mask)));
                Assert.Equal((gathered, gathered), (Word.Extract(bits, mask), Word.ExtractByRuns(bits, mask)));
                Assert.Equal((gathered, gathered), (Word.ExtractSparse(bits, mask), Word.ExtractByOnes(bits, mask)));
                Assert.Equal(Word.ExtractByRuns(mask, mask), Word.UpTo((ulong)places.Length));
            },
            runs: 500
        );

    [Fact]
    public void RankCountsTheOnesBefore() => Property.Holds(Property.Words.ArrayOf(), words =>
        {
            const int Offset = 5;
            using var scope = new DisposalScope();
            var bits = BitVector.Allocate(Offset + (64 * words.Length), scope);
            foreach (var (i, word) in words.Index())
            {
                bits.SetWindow(Offset + (64 * i), word);
            }

            var ranked = RankBitVector.Build(bits, scope);
            long ones = 0;
            for (var position = 0; position < 64 * words.Length; position++)
            {
                Assert.Equal(ones, ranked.Rank(Offset + position));
                ones += (long)(words[position / 64] >> position) & 1;
            }

            Assert.Equal(ones, ranked.Ones);
        });

    [Fact]
    public void RadixSortOrdersAsTheLibraryDoes() =>
        Property.Holds(
            Gen.Choose(0, 30_000).SelectMany(count => Property.Words.ArrayOf(count)),
            keys =>
            {
                using var items = new NativeList<Item>();
                items.AddRange([.. keys.Select(key => new Item(key))]);
                RadixSort.Sort(items.Items, new RunContext { Threads = 1 + (keys.Length % 5) });
                Assert.Equal(keys.Order(), items.Items.Span.ToArray().Select(item => item.Key));
            },
            runs: 30
        );

    private readonly record struct Item(ulong Key) : IKeyed;
}
