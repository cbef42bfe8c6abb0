using Bwtbin.Binning.Sequences;
using Bwtbin.Index;
using Bwtbin.Index.Construction;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;

namespace Bwtbin.Tests.Index;

public sealed class QualityTests
{
    private static readonly RunContext Run = new();

    [Fact]
    public void EveryBaseHasTheLevelOfItsQualityOnBothStrands() =>
        Property.Holds(
            ReadCase.Any,
            sample =>
            {
                var reads = WithQualities(sample);
                using var index = HandGraph.IndexOf(reads);
                using var scope = new DisposalScope();
                var all = HandGraph.LettersOf(index, scope);
                foreach (var read in index.Catalog.PieceReads.Distinct())
                {
                    var (letters, qualities) = reads[read];
                    var levels = letters
                        .Zip(
                            qualities,
                            (letter, quality) =>
                                "ACGTUacgtu".Contains(letter) && qualities.Distinct().Count() > 1 ? quality - '!' : 40
                        )
                        .Select(phred =>
                            (byte)(
                                phred switch
                                {
                                    >= 28 => 0,
                                    >= 15 => 1,
                                    >= 8 => 2,
                                    _ => 3,
                                }
                            )
                        )
                        .ToList();
                    var kept = levels.Count == 0 ? new byte[letters.Length] : [.. levels];
                    Assert.Equal(
                        kept,
                        all.LevelsOf(new PlacedRead(read, 0, 0, false), new byte[letters.Length]).ToArray()
                    );
                    Assert.Equal(
                        Enumerable.Reverse(kept),
                        all.LevelsOf(new PlacedRead(read, 0, 0, true), new byte[letters.Length]).ToArray()
                    );
                }
            }
        );

    [Fact]
    public void MergingAndSelectingGiveTheBytesOfIndexing() =>
        Property.Holds(
            ReadCase.Any,
            sample =>
            {
                var reads = WithQualities(sample);
                using var whole = HandGraph.IndexOf([.. reads, ("ACGTNACGT", "")]);
                using var first = HandGraph.IndexOf(reads);
                using var second = HandGraph.IndexOf([("ACGTNACGT", "")]);
                using var merged = IndexBuilder.MergeShards([first, second], IndexLayout.Fast, Run);
                Assert.Equal(Sandbox.BytesOf(whole), Sandbox.BytesOf(merged));

                using var even = HandGraph.IndexOf(reads.Where((_, read) => read % 2 == 0));
                using var selected = IndexBuilder.Select(first, read => read % 2 == 0, Run);
                Assert.Equal(Sandbox.BytesOf(even), Sandbox.BytesOf(selected));
            },
            runs: 40
        );

    /// <summary>The four bins of a NovaSeq, with more poor bases than a run has, and none of them in runs.</summary>
    [Fact]
    public void BinnedQualitiesTakeUnderAFifthOfAByte()
    {
        var (random, letters) = (new Random(1), new Families(seed: 1, isNucleotide: true));
        var reads = Enumerable
            .Range(0, 5000)
            .Select(_ => (letters.Random(150), new string(random.GetItems<char>("FFFFFFFFFFFFFFFF::,#", 150))))
            .ToList();
        using var with = HandGraph.IndexOf(reads);
        using var without = HandGraph.IndexOf(reads.Select(read => (read.Item1, "")));
        Assert.Equal((true, false), (with.Summary.HasQualities, without.Summary.HasQualities));
        Assert.Equal(with.ReadsChecksum, without.ReadsChecksum);
        Assert.InRange(Sandbox.BytesOf(with).Length - Sandbox.BytesOf(without).Length, 1, 0.2 * with.Summary.Bases);
    }

    [Fact]
    public void AStoredIndexGivesBackItsQualities()
    {
        using var index = ReadIndex.Open(
            Path.Combine(PublishedProgram.Repository, "tests", "Data", "qualities.bwtbin")
        );
        using var scope = new DisposalScope();
        index.Verify(Run);
        Assert.Equal("GATTNACAG", index.RecoverRead(0));
        Assert.Equal(
            [0, 1, 2, 3, 0, 0, 1, 2, 3],
            HandGraph.LettersOf(index, scope).LevelsOf(default, new byte[9]).ToArray()
        );
    }

    /// <summary>Some reads have none, and some a single letter throughout.</summary>
    private static (string Letters, string Qualities)[] WithQualities(ReadCase sample)
    {
        var random = new Random(sample.K);
        return
        [
            .. sample.Reads.Select(read =>
                (read, random.Next(4) switch
                {
                    0 => "",
                    1 => new string('#', read.Length),
                    _ => new string(random.GetItems<char>("!()/0<=FFFFFFFF~", read.Length)),
                })
            ),
        ];
    }
}
