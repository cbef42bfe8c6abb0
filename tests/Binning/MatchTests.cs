using System.Text;
using Bwtbin.Binning.Artefacts;
using Bwtbin.Binning.Layout;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;
using FsCheck.Fluent;

namespace Bwtbin.Tests.Binning;

public sealed class MatchTests
{
    /// <summary>Anchors in the BWT's neighbouring rows connect all reads that share a k-mer, in any batches.</summary>
    [Fact]
    public void MatchesConnectTheReadsThatShareAKmer() =>
        Property.Holds(
            ReadCase.Any,
            drawn =>
            {
                // Nothing may be masked: no simple repeat, and too few copies for an adapter.
                var reads = drawn
                    .Reads.Take(12)
                    .Where(read => !StageTests.HasSimpleRepeat(Naive.Normalize(read)))
                    .ToArray();
                var sample = drawn with { Reads = [.. reads, "ACGT"], Pairs = 0, K = Math.Clamp(drawn.K | 1, 9, 23) };
                using var index = sample.Build();
                using var scope = new DisposalScope();
                using var matches = new ExternalSort<ReadMatch>(sample.Run.Memory.BufferBudget, sample.Run);
                var scan = IndexScan.Of(index, new ReadKinds(index), sample.K, scope, sample.Run);
                var clean = new CleanReads(
                    index,
                    new ReadKinds(index),
                    scan.Pieces,
                    scan.Adapters,
                    scan.K,
                    scope,
                    sample.Run
                );
                MatchFinder.Find(scan.Anchors, new ReadAligner(clean, scan.K), matches.AddRange, sample.Run);

                var sets = new DisjointSets(sample.Reads.Length);
                foreach (var match in matches.Items())
                {
                    sets.Union(match.First, match.Second);
                    var first = Naive.Normalize(sample.Reads[match.First]).Substring(match.FirstStart, match.Length);
                    var second = Naive.Normalize(sample.Reads[match.Second]).Substring(match.SecondStart, match.Length);
                    Assert.True(
                        match.Differences > 0 || first == (match.IsOpposite ? Naive.ReverseComplement(second) : second)
                    );
                }

                var found = Bwtbin.Binning.Partition.ByFirstRead(sets.Count, sets.Count, sets.Find);
                Assert.Equal(Naive.Components(sample), found.Labels.ToArray());
            }
        );

    /// <summary>
    /// Where differences lie well apart, the greedy path is the best one, and its cost the edit distance.
    /// </summary>
    [Fact]
    public void AnExtensionFindsTheEditDistance() => Property.Holds(Gen.Choose(0, int.MaxValue), seed =>
        {
            var random = new Random(seed);
            var blocks = Enumerable
                .Range(0, random.Next(1, 10))
                .Select(_ => "ACGTCAGT" + new Families(random.Next(), isNucleotide: true).Random(30))
                .ToList();
            var one = string.Concat(blocks);
            var other = string.Concat(
                blocks.Select(block =>
                    random.Next(4) switch
                    {
                        0 => block.Remove(2, 1),
                        1 => block.Insert(2, "T"),
                        2 => block.Remove(2, 1).Insert(2, "A"),
                        _ => block,
                    }
                )
            );

            using var pieces = new PackedPieces();
            pieces.Add(Encoding.ASCII.GetBytes(one));
            pieces.Add(Encoding.ASCII.GetBytes(Naive.ReverseComplement(other)));
            var extension = GreedyExtension.Of(
                new Strand(pieces, pieces.Starts[0], one.Length, isReverse: false),
                new Strand(pieces, pieces.EndOf(1), other.Length, isReverse: true)
            );
            Assert.Equal(new GreedyExtension(one.Length, other.Length, EditDistance(one, other)), extension);
        });

    [Fact]
    public void AMatchKeepsItsFieldsAtTheirLimits()
    {
        var match = new ReadMatch(
            (999_999_999, ReadMatch.MaxStart),
            (7, 5),
            ReadMatch.MaxLength,
            ReadMatch.MaxDifferences,
            true,
            false
        );
        Assert.Equal(
            (7, 5, 999_999_999, ReadMatch.MaxStart, ReadMatch.MaxLength, ReadMatch.MaxDifferences, true, false),
            (
                match.First,
                match.FirstStart,
                match.Second,
                match.SecondStart,
                match.Length,
                match.Differences,
                match.IsOpposite,
                match.IsOverlap
            )
        );
    }

    private static int EditDistance(string one, string other)
    {
        var row = Enumerable.Range(0, other.Length + 1).ToArray();
        foreach (var letter in one)
        {
            var above = row;
            row = new int[above.Length];
            row[0] = above[0] + 1;
            for (var j = 1; j < row.Length; j++)
            {
                row[j] = Math.Min(above[j - 1] + (letter == other[j - 1] ? 0 : 1), 1 + Math.Min(above[j], row[j - 1]));
            }
        }

        return row[^1];
    }
}
