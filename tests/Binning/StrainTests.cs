using System.Text;
using Bwtbin.Binning.Consensus;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Simulation;
using Bwtbin.Binning.Strains;
using Bwtbin.Index;
using FsCheck.Fluent;

namespace Bwtbin.Tests.Binning;

public sealed class StrainTests
{
    [Fact]
    public void TheColumnsAreThoseOfAPlainCount() =>
        Property.Holds(
            Gen.Choose(0, int.MaxValue),
            seed =>
            {
                var random = new Random(seed);
                var text = new Families(seed, isNucleotide: true).Random(200);
                var (columns, counts) = (new ReadColumns(0, Encoding.ASCII.GetBytes(text)), new int[text.Length, 5]);
                for (var read = 0; read < seed % 90; read++)
                {
                    var start = random.Next(-20, text.Length);
                    var span = new Interval(start, start + random.Next(1, 40));
                    var (letters, edits) = (new byte[text.Length], new List<Edit>());
                    span = span.Within(new Interval(0, text.Length));
                    for (var i = span.Start; i < span.End; i++)
                    {
                        letters[i] = (byte)(random.Next(6) == 0 ? "ACGTN"[random.Next(5)] : text[i]);
                        counts[i, "ACGTN"u8.IndexOf(letters[i])]++;
                        edits.AddRange(letters[i] != text[i] ? [new Edit(i, i, QueryBases: 1, TargetBases: 1)] : []);
                    }

                    columns.Add(
                        new AlignedRead(letters, [new AlignedBlock(span, span)], edits),
                        span,
                        levels: [],
                        isReverse: false
                    );
                }

                columns.Finish();
                List<int> all = [.. Enumerable.Range(0, text.Length)];
                var (_, covered, sites) = columns.Summary(
                    all.Select(i => columns.At(i, i, (byte)text[i])).OfType<Alleles>(),
                    i => i
                );
                Assert.Equal(
                    all.Where(i => DepthAt(i, letters: 5) >= 5),
                    covered.SelectMany(bases => Enumerable.Range((int)bases.Start, (int)(bases.End - bases.Start)))
                );
                Assert.Equal(
                    all.Where(i => DepthAt(i, letters: 4) >= 5)
                        .Select(i => (i, counts[i, 0], counts[i, 1], counts[i, 2], counts[i, 3])),
                    sites.Select(site => ((int)site.Position, site[0], site[1], site[2], site[3]))
                );

                int DepthAt(int position, int letters) =>
                    Enumerable.Range(0, letters).Sum(code => counts[position, code]);
            }
        );

    [Theory]
    [InlineData(9, 1, 0.003, false, false)]
    [InlineData(8, 2, 0.003, true, false)]
    [InlineData(6, 4, 0.003, true, true)]
    [InlineData(8, 2, 0.06, false, false)]
    [InlineData(970, 30, 0.003, false, false)]
    [InlineData(150_000, 50_000, 0.003, true, true)]
    public void ASecondBaseCountsIfErrorsDoNotExplainIt(
        int own,
        int other,
        double errors,
        bool isPresent,
        bool isCalled
    )
    {
        var site = Alleles.Of(position: 0, own: 0, [own, 0, other, 0], errors);
        Assert.Equal((0, isPresent, isCalled), (site.Commonest, site.Has(2), site.IsMixed));
        Assert.Equal((double)other / (own + other), (double)site[2] / site.Depth, 1e-4);
    }

    [Theory]
    [InlineData(1_000_000, 10, true)]
    [InlineData(1_000_000, 11, false)]
    [InlineData(999_999, 0, null)]
    public void TheThresholdsAreExact(long compared, int differences, bool? isSame) =>
        Assert.Equal(isSame, new StrainComparison(4_000_000, compared, 50, differences).IsSameStrain);

    [Fact]
    public void StrainsAreToldApartAndFoundInTheirMixture()
    {
        var letters = new Families(1, isNucleotide: true);
        var repeat = letters.Random(1500);
        var first = string.Concat(
            Enumerable.Range(0, 4).Select(_ => letters.Random(25_000) + letters.Mutate(repeat, 0.01))
        );
        var second = letters.Mutate(first, 0.008);
        var close = string.Concat(
            first.Select((letter, i) => i % 10_000 == 5000 ? "CGTA"["ACGT".IndexOf(letter)] : letter)
        );
        (string, double)[][] days =
        [
            [(first, 12)],
            [(first, 10)],
            [(first, 7), (second, 7)],
            [(second, 12)],
            [(close, 12)],
            [(first, 1)],
        ];
        var samples = days.Select((strains, day) =>
            Misread(Seeded.PairsOf(day, [.. strains.Select(one => (one.Item1, one.Item2, true))]))
        );
        var bin = Assert.Single(Binned.OfSamples([.. samples]).Result.Pileups);

        Assert.True(bin.Compare(0, 1).IsSameStrain);
        Assert.InRange(bin.Compare(0, 3).PopulationAni!.Value, 0.9935, 0.9945);
        Assert.False(bin.Compare(0, 3).SharesStrain);
        Assert.Equal((false, false), (bin.Compare(0, 4).IsSameStrain, bin.Compare(0, 4).SharesStrain));
        Assert.InRange(bin.Compare(0, 4).PopulationDifferences, 9, 11);
        Assert.Null(bin.Compare(0, 5).IsSameStrain);
        foreach (var mixed in new[] { bin.Compare(0, 2), bin.Compare(2, 3) })
        {
            Assert.InRange(mixed.ConsensusAni!.Value, 0.996, 0.998);
            Assert.InRange(mixed.PopulationAni!.Value, 0.9997, 1);
            Assert.True(mixed.SharesStrain);
        }

        var strains = bin.Strains(days.Length);
        Assert.Equal(["1", "1", "1 2", "2", "3", ""], strains.Select(day => string.Join(' ', day.Strains.Take(2))));
        Assert.Equal(2, Assert.Single(strains.Index(), day => day.Item.IsMixed).Index);

        List<SimulatedPair> Misread(List<SimulatedPair> pairs) =>
            pairs.ConvertAll(pair =>
                pair with { First = letters.Mutate(pair.First, 0.006), Second = letters.Mutate(pair.Second, 0.006) }
            );
    }

    [Theory]
    [InlineData(12, 6, true, true)]
    [InlineData(12, 0, false, false)]
    [InlineData(12, 11, false, false)]
    [InlineData(4, 0, true, false)]
    public void ABaseOnOneStrandIsNoVariant(int reads, int reversed, bool isPresent, bool isCalled)
    {
        int[] counts = [40 - reads, 0, reads, 0];
        var site = Alleles
            .Of(position: 0, own: 0, counts, 0.001)
            .OnBothStrands(counts, [20 - reversed, 0, reversed, 0]);
        Assert.Equal((isPresent, isCalled, isPresent ? reads : 0), (site.Has(2), site.IsMixed, site[2]));
    }

    [Fact]
    public void SamplesThatCoverOtherPartsAreNotSaidToShareAStrain()
    {
        SamplePileup[] samples = [new(0, [new(0, 400)], []), new(1, [new(600, 1000)], []), new(2, [new(0, 300)], [])];
        var strains = new BinPileup(1, [("contig", 1000)], samples).Strains(3);
        Assert.Equal(["1", "", "1"], strains.Select(sample => string.Join(' ', sample.Strains)));
    }

    [Fact]
    public void ADamagedFileIsRefusedWhereverItIsHit()
    {
        using var sandbox = new Sandbox();
        var whole = File.ReadAllBytes(Path.Combine(PublishedProgram.Repository, "tests", "Data", "pileup-1.gz"));
        Assert.Equal(["day0 day1 day2", "1 True False"], Read(whole));

        // The first bytes of gzip's header hold a time and flags that nothing reads.
        for (var i = 10; i < whole.Length; i += 1 + (i / 20))
        {
            byte[] flipped = [.. whole[..i], (byte)~whole[i], .. whole[(i + 1)..]];
            Assert.Throws<InvalidInputException>(() => Read(flipped));
            Assert.Throws<InvalidInputException>(() => Read(whole[..Math.Min(i, whole.Length - 20)]));
        }

        string[] Read(byte[] bytes)
        {
            using var file = new PileupFile(sandbox.Write("pileup.gz", bytes));
            var bins = file
                .Bins()
                .Select(bin => $"{bin.Bin} {bin.Compare(0, 1).IsSameStrain} {bin.Compare(0, 2).IsSameStrain}");
            return [string.Join(' ', file.Samples), .. bins];
        }
    }
}
