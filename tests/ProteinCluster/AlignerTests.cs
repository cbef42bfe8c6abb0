using Bwtbin.Index.Kmers;
using Bwtbin.ProteinCluster.Alignment;
using Bwtbin.ProteinCluster.Linclust;
using Bwtbin.ProteinCluster.Sequences;
using FsCheck.Fluent;

namespace Bwtbin.Tests.ProteinCluster;

public sealed class AlignerTests
{
    private static readonly FsCheck.Gen<(Scoring Scoring, byte[] Query, byte[] Target)> Pairs =
        from scoring in Gen.Elements(Scoring.Blosum62, Scoring.Pfasum50, Scoring.Nucleotides, Scoring.Transitions)
        from seed in Gen.Choose(0, int.MaxValue)
        from length in Gen.Choose(0, 90)
        from rate in Gen.Elements(0, 0.1, 0.3, 0.9)
        let family = new Families(seed, scoring.Residues.HasStrands)
        let query = family.Random(length)
        select (
            scoring,
            PlainAligner.Codes(query),
            PlainAligner.Codes(family.Random(seed % 3 * 7) + family.Mutate(query, rate, indels: seed % 4))
        );

    [Fact]
    public void VectorsScoreAsThePlainProgramDoes() =>
        Property.Holds(
            Pairs,
            pair =>
            {
                var (scoring, query, target) = pair;
                foreach (
                    var ends in new[]
                    {
                        FreeEnds.Local,
                        FreeEnds.None,
                        FreeEnds.Start,
                        FreeEnds.End,
                        FreeEnds.Start | FreeEnds.End,
                    }
                )
                {
                    var band = Band.Whole(query.Length, target.Length);
                    var narrow = new LaneAligner<short>(scoring).Align(query, 0, query.Length, target, band, ends);
                    Assert.Equal(PlainAligner.Align(scoring, query, target, ends).Score, narrow.Score);
                    Assert.Equal(
                        narrow,
                        new LaneAligner<int>(scoring).Align(query, 0, query.Length, target, band, ends)
                    );

                    // The trace spans a stretch whose own best global alignment has that score, and its columns add up.
                    Assert.Equal(
                        narrow.Score,
                        PlainAligner
                            .Align(
                                scoring,
                                query[narrow.QueryStart..narrow.QueryEnd],
                                target[narrow.TargetStart..narrow.TargetEnd],
                                FreeEnds.None
                            )
                            .Score
                    );
                    Assert.Equal(
                        narrow.QuerySpan + narrow.TargetSpan,
                        (2 * narrow.Columns.Pairs) + narrow.Columns.GapColumns
                    );
                    if (scoring == Scoring.Nucleotides && narrow.Columns is var columns)
                    {
                        Assert.Equal(
                            narrow.Score,
                            (5 * columns.Matches) - (3 * columns.Pairs) - (5 * columns.Gaps) - (2 * columns.GapColumns)
                        );
                    }
                }
            },
            runs: 400
        );

    [Fact]
    public void ABandLosesNothingThatItHolds() =>
        Property.Holds(
            Pairs,
            pair =>
            {
                var aligner = new Aligner(pair.Scoring) { Query = pair.Query };
                var whole = aligner.Local(pair.Target, Band.Whole(pair.Query.Length, pair.Target.Length));
                Assert.Equal(whole.Score, aligner.Local(pair.Target, whole.Path.Widened(1)).Score);
                Assert.All([-200, -9, 0, 17, 200], diagonal =>
                    Assert.InRange(aligner.Local(pair.Target, Band.Around(diagonal, 3)).Score, 0, whole.Score)
                );
            },
            runs: 400
        );

    [Fact]
    public void ADiagonalIsScoredAsAPlainLoopDoes() => Property.Holds(Pairs.Zip(Gen.Choose(-20, 20)), sample =>
        {
            var ((scoring, query, target), offset) = sample;
            var pairs = Enumerable
                .Range(0, query.Length)
                .Where(i => i + offset >= 0 && i + offset < target.Length)
                .Select(i => (First: query[i], Second: target[i + offset]))
                .ToArray();
            var best = Enumerable
                .Range(0, pairs.Length + 1)
                .Max(end =>
                    Enumerable
                        .Range(0, end + 1)
                        .Max(start => pairs[start..end].Sum(pair => scoring[pair.First, pair.Second]))
                );
            var diagonal = new Ungapped(query, target, offset);
            Assert.Equal(
                (pairs.Count(pair => pair.First != pair.Second), best, best),
                (diagonal.Mismatches(), diagonal.BestScore(scoring), diagonal.BestStretch(scoring).Score)
            );
        });

    [Fact]
    public void AnchorsAreExactAndCollinear() => Property.Holds(Pairs, pair =>
        {
            var finder = new AnchorFinder(pair.Scoring.Residues, k: 5);
            finder.Use(pair.Query);
            var anchors = finder.Find(pair.Target).ToArray();
            Assert.All(anchors, anchor =>
                Assert.Equal(pair.Query[anchor.Query..anchor.QueryEnd], pair.Target[anchor.Target..anchor.TargetEnd])
            );
            Assert.All(anchors.Zip(anchors.Skip(1)), next =>
                Assert.True(next.First.QueryEnd <= next.Second.Query && next.First.TargetEnd <= next.Second.Target)
            );
            Assert.Equal(
                pair.Query.Length >= 5 ? pair.Query.Length : 0,
                finder.Find(pair.Query).ToArray().Sum(anchor => anchor.Length)
            );
        });

    [Fact]
    public void KmerCodesAreEqualJustWhenTheirLettersAre() => Property.Holds(ReadCase.Any, sample =>
        {
            var text = string.Concat(sample.Reads.Take(6).Select(Naive.Normalize));
            var buffer = Array.Empty<Kmer>();
            var kmers = new KmerCoder(Alphabet.Bases, "11011", isCanonical: true)
                .Code(PlainAligner.Codes(text), ref buffer)
                .ToArray();
            var expected = Naive.Kmers(text, 5).Select(kmer => Naive.Canonical(kmer.Remove(2, 1))).ToArray();
            Assert.Equal(
                expected.Select(kmer => Array.IndexOf(expected, kmer)),
                kmers.Select(kmer => Array.FindIndex(kmers, other => other.Code == kmer.Code))
            );
        });

    [Theory]
    [InlineData('W', 'W', 11, 14)]
    [InlineData('D', 'L', -4, -5)]
    [InlineData('U', 'C', 9, 14)]
    [InlineData('B', 'N', 4, -1)]
    public void MatricesHoldThePublishedScores(char first, char second, int blosum, int pfasum) =>
        Assert.Equal(
            (blosum, pfasum),
            (
                Scoring.Blosum62[Residues.CodeOf(first), Residues.CodeOf(second)],
                Scoring.Pfasum50[Residues.CodeOf(second), Residues.CodeOf(first)]
            )
        );
}
