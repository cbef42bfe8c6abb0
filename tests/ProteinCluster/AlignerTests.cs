using System.Runtime.Intrinsics.X86;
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
                        FreeEnds.LocalStart,
                        FreeEnds.LocalEnd,
                    }
                )
                {
                    var band = Band.Whole(query.Length, target.Length);
                    // The query goes on past the span, but for a local alignment.
                    byte[] longer = ends == FreeEnds.Local ? query : [.. query, .. target];
                    var narrow = Assert
                        .Single(
                            AllWidths(scoring)
                                .Select(aligner => aligner.Align(longer, ..query.Length, target, band, ends))
                                .Distinct()
                        )!
                        .Value;
                    Assert.Equal(PlainAligner.Align(scoring, query, target, ends).Score, narrow.Score);

                    // The trace spans a span whose own best global alignment has that score, and its columns add up.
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
                    if (scoring == Scoring.Nucleotides)
                    {
                        var columns = narrow.Columns;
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
                Assert.Single(
                    AllWidths(pair.Scoring)
                        .Select(lanes => lanes.Align(pair.Query, .., pair.Target, Band.Around(3, 15), FreeEnds.Local))
                        .Distinct()
                );
                Assert.All([-200, -9, 0, 17, 200], diagonal =>
                    Assert.InRange(aligner.Local(pair.Target, Band.Around(diagonal, 3)).Score, 0, whole.Score)
                );
            },
            runs: 400
        );

    [Fact]
    public void NoBetterAlignmentEscapesTheBandOrThePruning() =>
        Property.Holds(
            from scoring in Gen.Elements(Scoring.Blosum62, Scoring.Nucleotides)
            from seed in Gen.Choose(0, int.MaxValue)
            from lack in Gen.Elements(0, 1, 30, 300)
            select (scoring, seed, lack),
            sample =>
            {
                var family = new Families(sample.seed, sample.scoring.Residues.HasStrands);
                var domain = family.Random(sample.seed % 150);
                var founder = domain + family.Random(sample.seed % 70) + "XN" + family.Mutate(domain, 0.1);
                var query = PlainAligner.Codes(family.Mutate(founder, sample.seed % 4 * 0.1, indels: 2));
                var target = PlainAligner.Codes(founder.Insert(founder.Length / 3, family.Random(sample.seed % 90)));
                var aligner = new Aligner(sample.scoring) { Query = query };
                var best = PlainAligner.Align(sample.scoring, query, target, FreeEnds.Local).Score;
                var toBeat = best - sample.lack;
                Assert.Equal(
                    sample.lack > 0 ? best : null,
                    aligner.Local(target, aligner.BandToReach(toBeat + 1, target), toBeat)?.Score
                );
            },
            runs: 200
        );

    [Fact]
    public void TheChosenKmersAreTheDistinctOnesOfLowestHash() => Property.Holds(Pairs.Zip(Gen.Choose(0, 40)), sample =>
        {
            var ((_, _, target), wanted) = sample;
            var coder = KmerCoder.Contiguous(AminoAcidAlphabets.Linclust, 3, isCanonical: false);
            var buffer = Array.Empty<Kmer>();
            var hashed = coder
                .Code(target, ref buffer)
                .ToArray()
                .Select(kmer => kmer with { Code = Bwtbin.Index.SplitMix.Mix(kmer.Code + 7) });
            Assert.Equal(
                hashed.DistinctBy(kmer => kmer.Code).OrderBy(kmer => kmer.Code).Take(wanted),
                new KmerChooser(coder, salt: 7).Choose(target, wanted).ToArray()
            );
        });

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
                (pairs.Count(pair => pair.First != pair.Second), best),
                (diagonal.Mismatches(), diagonal.BestScore(scoring))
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

    private static IEnumerable<ILaneAligner> AllWidths(Scoring scoring)
    {
        yield return Aligner.Portable(scoring);
        yield return Aligner.Wide(scoring);
        if (Avx2.IsSupported)
        {
            yield return new LaneAligner<Lanes256, LanePair<Lanes256, short>, short>(scoring);
        }

        if (Avx512BW.IsSupported)
        {
            yield return new LaneAligner<Lanes512, Lanes512, short>(scoring);
        }
    }
}
