using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Traversal;

namespace Bwtbin.Tests.Index;

public sealed class SearchTests
{
    [Fact]
    public void ExtensionsFindTheRowsOfBothStrands() =>
        Property.Holds(
            ReadCase.Any,
            sample =>
            {
                using var index = sample.Build();
                var rows = Naive.Rows(sample.Reads);
                foreach (
                    var text in sample
                        .Reads.SelectMany(read => Naive.Kmers(read, sample.K))
                        .Distinct()
                        .Take(8)
                        .Append("")
                )
                {
                    var interval = index.Bwt.Find(text);
                    Assert.Equal(IntervalOf(text), interval);
                    Assert.Equal(Extensions(letter => $"{letter}{text}"), index.Bwt.EnumerateLeft(interval));
                    Assert.Equal(Extensions(letter => $"{text}{letter}"), index.Bwt.EnumerateRight(interval));
                }

                BiInterval IntervalOf(string text) =>
                    new(
                        RowsBefore(text),
                        RowsBefore(Naive.ReverseComplement(text)),
                        rows.Count(row => row.Text.StartsWith(text, StringComparison.Ordinal))
                    );

                int RowsBefore(string text) => rows.Count(row => string.CompareOrdinal(row.Text, text) < 0);

                IEnumerable<(Nucleotide, BiInterval)> Extensions(Func<Nucleotide, string> extend) =>
                    Enum.GetValues<Nucleotide>()
                        .Select(letter => (letter, Interval: IntervalOf(extend(letter))))
                        .Where(longer => longer.Interval.Size > 0);
            },
            runs: 60
        );

    [Fact]
    public void CountsAreThoseOfCanonicalKmers() => Property.Holds(ReadCase.Any, sample =>
        {
            using var index = sample.Build();
            Assert.All(Naive.Counts(sample.Reads, sample.K), kmer =>
                Assert.Equal(kmer.Value, index.Bwt.Count(Naive.ReverseComplement(kmer.Key).ToLowerInvariant()))
            );
            Assert.Equal(0, index.Bwt.Count("N"));
        });

    [Fact]
    public void TraversalVisitsEachRightMaximalStringOnce() =>
        Property.Holds(ReadCase.Any, sample => AssertTraversal(sample, sample.K % 2 == 0 ? sample.K : int.MaxValue));

    [Theory]
    [InlineData(1, 12)]
    [InlineData(2, 12)]
    [InlineData(2, 3)]
    public void SharedOutTraversalVisitsTheSameNodes(int threads, int maxDepth) =>
        AssertTraversal(ReadCase.Large(3, reads: 1000) with { Threads = threads }, maxDepth);

    [Fact]
    public void ACancelledTraversalStops()
    {
        using var index = ReadCase.Large(4, reads: 100).Build();
        Assert.Throws<OperationCanceledException>(() =>
            index.Traverse(
                () => new Recorder([], []),
                50,
                new RunContext { Cancellation = new CancellationToken(canceled: true) }
            )
        );
    }

    private static void AssertTraversal(ReadCase sample, int maxDepth)
    {
        using var index = sample.Build();
        var visitors = index.Traverse(() => new Recorder([], []), maxDepth, sample.Run);
        var rows = Naive
            .Rows(sample.Reads)
            .ConvertAll(row => row with { Text = row.Text[..(int)Math.Min(row.Text.Length, maxDepth + 1L)] });
        var nodes =
            from repeat in Naive.Repeats(rows)
            let following = repeat.Rows.ConvertAll(row => Naive.After(row, repeat.Text))
            where repeat.Text.Length <= maxDepth && Naive.Differ(following)
            orderby repeat.Start, repeat.Text.Length
            select new SuffixNode(
                repeat.Text.Length,
                repeat.Start,
                repeat.Rows.Count,
                "ACGT".Count(letter => following.Count(letter.Equals) > 1),
                Naive.Differ(repeat.Rows.Select(row => row.Before))
            );
        Assert.Equal(nodes, visitors.SelectMany(visitor => visitor.Nodes).OrderBy(node => (node.Start, node.Depth)));

        var branches = rows.Skip(1)
            .Select(
                (row, above) =>
                    (
                        Row: above + 1L,
                        Depth: row.Text.AsSpan().CommonPrefixLength(rows[above].Text),
                        Naive.Differ([row.Before, rows[above].Before])
                    )
            );
        Assert.Equal(
            branches.Where(branch => branch.Depth <= maxDepth),
            visitors.SelectMany(visitor => visitor.Branches).Order()
        );
    }

    private readonly record struct Recorder(List<SuffixNode> Nodes, List<(long, int, bool)> Branches)
        : ISuffixLinkVisitor
    {
        public void Expect(int depth, long row) { }

        public void VisitNode(SuffixNode node) => Nodes.Add(node);

        public void VisitBranches(int depth, long row, ulong branches, ulong runStarts) =>
            Branches.AddRange(
                Enumerable
                    .Range(0, 64)
                    .Where(bit => ((branches >> bit) & 1) != 0)
                    .Select(bit => (row + bit, depth, ((runStarts >> bit) & 1) != 0))
            );
    }
}
