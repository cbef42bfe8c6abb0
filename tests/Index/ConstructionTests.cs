using System.Text;
using Bwtbin.Index;
using Bwtbin.Index.Construction;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Wavelet;
using FsCheck.Fluent;

namespace Bwtbin.Tests.Index;

public sealed class ConstructionTests
{
    [Fact]
    public void BwtAndRanksEqualThoseOfSortedSuffixes() => Property.Holds(ReadCase.Any, AssertBwt, runs: 200);

    [Theory]
    [InlineData(100, IndexLayout.Fast)]
    [InlineData(50, IndexLayout.Compact)]
    public void LargeBwtEqualsThatOfSortedSuffixes(int longestShort, IndexLayout layout) =>
        AssertBwt(ReadCase.Large(1) with { LongestShort = longestShort, Layout = layout });

    [Fact]
    public void OneBucketMayHoldManyWindows() =>
        AssertBwt(
            new ReadCase(
                [
                    .. Enumerable
                        .Range(0, 2000)
                        .Select(read => new string('A', 40).Insert(read % 41, "ACGT"[read % 4].ToString())),
                ],
                1
            )
        );

    [Fact]
    public void ThreadsAndRoutesGiveTheSameBytes()
    {
        var sample = ReadCase.Large(2, reads: 30_000);
        using var plain = (sample with { Threads = 1 }).Build();
        using var threaded = (sample with { Threads = 4 }).Build();
        using var sorted = (sample with { LongestShort = 10 }).Build();
        Assert.Equal(Sandbox.BytesOf(plain), Sandbox.BytesOf(threaded));
        Assert.Equal(Sandbox.BytesOf(plain), Sandbox.BytesOf(sorted));
    }

    [Fact]
    public void LongReadsOfSimpleRepeatsAreSuffixSorted()
    {
        var letters = new Families(1, isNucleotide: true);
        string[] reads = [.. Enumerable.Range(0, 6).Select(_ => letters.Random(300) + new string('A', 40_000)), "ACGT"];
        using var scope = new DisposalScope();
        using var pieces = new PackedPieces();
        Array.ForEach(reads, read => pieces.Add(Encoding.ASCII.GetBytes(read)));
        Assert.Null(SparseBcrBuilder.TryBuild(pieces, scope, new RunContext()));
        using var sorted = new ReadCase(reads, K: 1).Build();
        using var columns = new ReadCase(reads, K: 1, LongestShort: 50_000).Build();
        Assert.Equal(Sandbox.BytesOf(columns), Sandbox.BytesOf(sorted));
    }

    [Fact]
    public void LongReadsThatOverlapGiveTheSameBytesInSmallBuckets()
    {
        var genome = new string(new Random(1).GetItems<char>("ACGT", 2000));
        var sample = new ReadCase(
            [
                .. Enumerable
                    .Range(0, 900)
                    .Select(read => genome.Substring(read, read % 3 == 0 ? 90 : 1000).Insert(read % 90, "T")),
                genome,
            ],
            K: 1
        );
        using var columns = sample.Build();
        using var sorted = (sample with { LongestShort = 100 }).Build();
        Assert.Equal(Sandbox.BytesOf(columns), Sandbox.BytesOf(sorted));
    }

    [Fact]
    public void SeedsFindTheirPlaceOrLeaveItToOtherWalks() =>
        Property.Holds(
            Gen.Choose(0, int.MaxValue),
            seed =>
            {
                var random = new Families(seed, isNucleotide: true);
                var genome = string.Concat(
                    Enumerable.Repeat(random.Random(1 + (seed % 700)), 1 + (1500 / (1 + (seed % 700))))
                )[..1500];
                double[] errorRates = [0, 0, 0.002, 0.1, 1];
                var reads = errorRates
                    .Select((rate, read) => random.Mutate(genome[(seed % 3 * read)..], rate))
                    .ToArray();
                using var first = new ReadCase(reads[..(1 + (seed % 4))], K: 1, LongestShort: seed % 2 * 2000).Build(
                    _ => ""
                );
                using var second = new ReadCase(reads[(1 + (seed % 4))..], K: 1).Build(_ => "");
                using var merged = IndexBuilder.Merge(
                    [(first, ""), (second, "")],
                    joinsSamples: true,
                    IndexLayout.Fast,
                    new()
                );
                using var whole = new ReadCase(reads, K: 1).Build(_ => "");
                Assert.Equal(whole.Checksum, merged.Checksum);
            },
            runs: 60
        );

    [Fact]
    public void SuffixSorterEqualsComparingSuffixes() =>
        Property.Holds(
            from unit in Gen.Choose(0, 2).NonEmptyListOf()
            from times in Gen.Choose(1, 6)
            from tail in Gen.Choose(0, 2).ListOf()
            select Enumerable.Repeat(unit, times).SelectMany(part => part).Concat(tail).ToArray(),
            symbols =>
            {
                using var scope = new DisposalScope();
                var text = scope.Allocate<int>(symbols.Length);
                var suffixes = scope.Allocate<int>(symbols.Length);
                symbols.CopyTo(text.Span);
                SuffixSorter<int>.Sort(text, 3, suffixes, CancellationToken.None);
                var letters = string.Concat(symbols);
                Assert.Equal(
                    Enumerable.Range(0, symbols.Length).OrderBy(start => letters[start..], StringComparer.Ordinal),
                    suffixes.Span.ToArray()
                );
            },
            runs: 300
        );

    [Fact]
    public void RanksHoldAcrossSuperblocks()
    {
        const long Rows = (2L << MultiaryTree.SuperblockShift) + 64;
        using var scope = new DisposalScope();
        var writer = new MultiaryTreeWriter(Rows, scope);
        for (long row = 0; row < Rows; row += 64)
        {
            writer.Write(row, new SymbolWord(0xAAAA_AAAA_AAAA_AAAA, 0xCCCC_CCCC_CCCC_CCCC, 0));
        }

        var tree = writer.Finish(Rows, scope, new RunContext());
        Assert.All([0, Rows / 2, (Rows / 2) - 33, Rows - 65, Rows - 64, Rows], row =>
            Assert.Equal((Rows / 2) + ((row + 1) / 4), tree.Lf(2, row))
        );
    }

    [Fact]
    public void EveryReadComesBack() => Property.Holds(ReadCase.Any, sample =>
        {
            using var index = sample.Build();
            index.Verify(sample.Run);
            var numbers = Enumerable.Range(0, sample.Reads.Length).ToArray();
            Assert.Equal(sample.Reads.Select(Naive.Normalize), numbers.Select(index.RecoverRead));
            Assert.Equal(numbers.Select(read => $"r{read}"), index.ReadNames());
            Assert.Equal(numbers.Select(sample.MateOf), numbers.Select(read => index.MateOf(read) ?? read));

            using var pieces = ReadRecovery.AllPieces(index, sample.Run);
            Assert.Equal(
                sample.Reads.SelectMany(Naive.Pieces),
                Enumerable
                    .Range(0, pieces.Count)
                    .Select(piece =>
                        string.Concat(
                            Enumerable
                                .Range(0, pieces.Lengths[piece])
                                .Select(offset => "ACGT"[pieces.CodeAt(pieces.Starts[piece] + offset)])
                        )
                    )
            );
        });

    [Fact]
    public void MergeEqualsTheIndexOfAllReads() =>
        Property.Holds(
            ReadCase.Any.Generator.Three(),
            samples =>
            {
                var a = samples.Item1;
                var b = samples.Item2 with { Pairs = 0 };
                var c = samples.Item3 with { Pairs = 0 };
                using var first = a.Build();
                using var second = b.Build(read => $"r{a.Reads.Length + read} comment");
                using var third = c.Build(read => $"r{a.Reads.Length + b.Reads.Length + read} comment");
                using var merged = IndexBuilder.Merge([(first, "a"), (second, "b"), (third, "c")], a.Layout, a.Run);
                using var whole = (a with { Reads = [.. a.Reads, .. b.Reads, .. c.Reads] }).Build();

                Assert.Equal(
                    [new("a", a.Reads.Length), new("b", b.Reads.Length), new("c", c.Reads.Length)],
                    merged.Summary.Samples
                );
                Assert.Equal(Checksums(whole), Checksums(merged));

                static IEnumerable<ulong> Checksums(ReadIndex index) =>
                    index.Sections.All.Where(section => section.Name != "summary").Select(section => section.Checksum);
            },
            runs: 50
        );

    [Fact]
    public void SelectionEqualsTheIndexOfThoseReads() => Property.Holds(ReadCase.Any, sample =>
        {
            var wanted = Enumerable
                .Range(0, sample.Reads.Length)
                .Where(read => sample.Reads[Math.Min(read, sample.MateOf(read))].Length >= sample.K)
                .ToArray();
            using var index = sample.Build();
            using var selected = IndexBuilder.Select(index, wanted.Contains, sample.Run);
            using var built = (
                sample with
                {
                    Reads = [.. wanted.Select(read => sample.Reads[read])],
                    Pairs = wanted.Count(read => sample.MateOf(read) > read),
                }
            ).Build(read => $"r{wanted[read]} comment");
            Assert.Equal(Sandbox.BytesOf(built), Sandbox.BytesOf(selected));
        });

    [Fact]
    public void AMateLeftAloneBecomesUnpaired()
    {
        var sample = new ReadCase(["AC", "GG", "TA", "CC", "AA", "TT"], K: 1, Pairs: 3);
        using var index = sample.Build();
        using var selected = IndexBuilder.Select(index, read => read is not (1 or 2), sample.Run);
        Assert.Equal([null, null, 3, 2], Enumerable.Range(0, 4).Select(selected.MateOf));
    }

    private static void AssertBwt(ReadCase sample)
    {
        using var index = sample.Build();
        var rows = Naive.Rows(sample.Reads);
        Assert.Equal(rows.Count, index.Summary.Rows);
        var next = "ACGT".Select(letter => (long)rows.Count(row => row.Before < letter)).ToArray();
        for (var row = 0; row <= rows.Count; row++)
        {
            Assert.True(
                Enumerable.Range(0, 4).All(code => index.Tree.Lf(code, row) == next[code]),
                $"rank at row {row}"
            );
            if (row < rows.Count)
            {
                var word = index.Tree.WordAt(row / 64);
                Assert.Equal(rows[row].Before, word.IsSeparator(row) ? '$' : "ACGT"[word.BaseAt(row)]);
                var step = word.IsSeparator(row) ? (Dna.Separator, 0) : (word.BaseAt(row), next[word.BaseAt(row)]);
                Assert.Equal(step, index.Tree.Step(row));
                next[word.BaseAt(row)] += word.IsSeparator(row) ? 0 : 1;
            }
        }
    }
}
