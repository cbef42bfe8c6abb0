using System.Text;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Strains;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;
using FsCheck.Fluent;

namespace Bwtbin.Tests.Binning;

/// <summary>
/// The stages that find strains in short reads, each alone, on counts and reads that are made by hand.
/// </summary>
public sealed class HaplotypeTests : IDisposable
{
    private const int Length = 100_000;

    private static readonly double[][] Three =
    [
        [10, 6, 2, 0, 1],
        [0, 3, 7, 8, 2],
        [2, 1, 1, 3, 9],
    ];

    private readonly Families letters = new(seed: 41, isNucleotide: true);
    private readonly DisposalScope scope = new();

    public void Dispose() => scope.Dispose();

    [Fact]
    public void TheSumsOfSetsAreThoseOfAPlainLoop() =>
        Property.Holds(
            Gen.Choose(1, StrainShares.MaxStrains).SelectMany(count => Gen.Choose(1, 99).ArrayOf(count)),
            values =>
            {
                var sums = new double[1 << values.Length];
                StrainShares.SumBySet([.. values.Select(value => (double)value)], sums);
                var shares = new StrainShares([.. values.Select(value => new double[] { value })]);
                for (var set = 0; set < sums.Length; set++)
                {
                    Assert.Equal(values.Where((_, strain) => (set & (1 << strain)) != 0).Sum(), sums[set]);
                    Assert.Equal(sums[set] / values.Sum(), shares.Totals[set], 1e-12);
                }
            }
        );

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void TheMixtureHasEachStrainAtItsDepths(int count)
    {
        var core = CoreOf(Three[..count], (_, random) => 1 << random.Next(count));
        var mixture = MixtureSearch.Best(core);
        Assert.Equal(count, mixture.Count);
        var shares = mixture.SharesOf(core.Fragments);
        Assert.All(
            Three[..count],
            depths => Assert.Contains(
                Enumerable.Range(0, count),
                strain => depths
                    .Zip(shares[1 << strain], (depth, share) => Math.Abs(depth - (share * core.Fragments.Sum())))
                    .Max() < 0.4
            )
        );
    }

    [Theory]
    [InlineData(20, 20, 0, 0.1)]
    [InlineData(40, 10, 0.95, 1)]
    public void OneSampleTellsStrainsApartOnlyByTheirDepths(double first, double second, double least, double most)
    {
        var core = CoreOf([[first], [second]], (_, random) => 1 << random.Next(2));
        var mixture = MixtureSearch.Best(core);
        Assert.Equal(2, mixture.Count);
        Assert.All(MixtureSearch.Resolved(mixture, core), resolved => Assert.InRange(resolved, least, most));
    }

    /// <summary>
    /// A contig has whichever allele is commoner, so the other always looks like that of a rarer strain.
    /// </summary>
    [Fact]
    public void AConsensusOfTwoLikeStrainsIsNotTakenForTheDeeper()
    {
        var core = CoreOf([[20], [20]], (_, _) => 1);
        core = core with
        {
            Sites = core.Sites.ConvertAll(site =>
                site.With[0] > site.Without[0] ? new SiteCounts(site.Position, site.Without, site.With) : site
            ),
        };
        Assert.All(
            MixtureSearch.Resolved(MixtureSearch.Best(core), core),
            resolved => Assert.InRange(resolved, 0, 0.2)
        );
    }

    [Fact]
    public void ARecombinantIsAStrainButARelativeThatSharesSomeGenesIsNot()
    {
        var core = CoreOf(Three[..2], (position, _) => position % 10_000 < 2000 ? 2 : 0);
        Assert.InRange(core.Sites.Count, 150, 250);
        Assert.Equal(2, MixtureSearch.Best(core).Count);

        // The same sites, but the rest of the genome has only the reads of the first.
        double[] fragments = [.. Three[0].Zip(Three[1], (own, relative) => own + (relative / 5))];
        Assert.Equal(1, MixtureSearch.Best(core with { Fragments = fragments }).Count);
    }

    [Theory]
    [InlineData(3, true, false, true)]
    [InlineData(2, true, false, false)]
    [InlineData(6, false, false, false)]
    [InlineData(6, true, true, false)]
    public void ASiteNeedsSeveralMoleculesAndBothStrands(int reads, bool bothStrands, bool areCopies, bool isSite)
    {
        var text = letters.Random(300);
        var other = text[..150] + (text[150] == 'A' ? 'C' : 'A') + text[151..];
        var contig = ContigOf(
            text,
            out var all,
            [
                .. Enumerable.Range(0, 8).Select(i => (text, 60 + i, i % 2 == 0)),
                .. Enumerable.Range(0, reads).Select(i => (other, areCopies ? 80 : 80 + i, bothStrands && i % 2 == 0)),
            ]
        );
        var found = new SiteCaller(all, _ => 0).Of(contig);
        Assert.Equal(isSite ? [new Site(150, (Allele)Dna.CodeOf((byte)other[150]))] : [], found.Sites);
        Assert.Equal(
            isSite ? (reads, 8) : default,
            (found.Calls.Count(call => call.Has), found.Calls.Count(call => !call.Has))
        );
    }

    [Fact]
    public void ErrorsThatMeetByChanceMakeNoSite()
    {
        var text = letters.Random(3000);
        var contig = ContigOf(
            text,
            out var all,
            [.. Enumerable.Range(0, 1800).Select(i => (letters.Mutate(text, 0.015), i * 2900 / 1800, i % 2 == 0))]
        );
        Assert.Empty(new SiteCaller(all, _ => 0).Of(contig).Sites);
    }

    [Theory]
    [InlineData(2, 0, (int)Allele.Deletion)]
    [InlineData(0, 3, (int)Allele.Insertion)]
    [InlineData(100, 100, (int)Allele.Leaves)]
    public void AnIndelOrAJunctionIsOneSite(int removed, int inserted, int allele)
    {
        var text = letters.Random(148) + "GGCAGG" + letters.Random(146);
        var other = text[..150] + new string('T', inserted) + text[(150 + removed)..];
        var contig = ContigOf(
            text,
            out var all,
            [.. Enumerable.Range(0, 12).Select(i => (i < 6 ? text : other, 80 + i, i % 2 == 0))]
        );
        var site = Assert.Single(new SiteCaller(all, _ => 0).Of(contig).Sites);
        Assert.Equal((Allele)allele, site.Allele);
        Assert.InRange(site.Position, 148, 156);
    }

    /// <summary>
    /// Only the first sample tells the strains apart, and the island in the middle is the first strain's.
    /// </summary>
    [Fact]
    public void AllelesAndIslandsCarryAStrainIntoTheSamplesThatHaveBoth()
    {
        var (fragments, calls, truth) = (new List<Fragment>(), new List<Call>(), new List<int>());
        Site[] sites =
        [
            .. Enumerable.Range(0, 60).Select(i => new Site(100 * i, Allele.A)).Where(site => !IsIsland(site.Position)),
        ];
        for (var start = 0; start < 5800; start += 10)
        {
            var (strain, sample) = (start / 10 % 3 == 2 ? 1 : 0, start / 10 % 3 == 0 ? 0 : 1);
            var (span, first) = (new Interval(start, start + 200), calls.Count);
            if (strain == 0 || !IsIsland(span.Middle))
            {
                var covered = sites.Index().Where(site => span.Holds(site.Item.Position));
                calls.AddRange(covered.Select(site => new Call(site.Index, site.Index % 2 == strain)));
                fragments.Add(new Fragment(truth.Count, truth.Count, sample, span, new(first, calls.Count), false));
                truth.Add(strain);
            }
        }

        var contig = new ContigSites(6000, sites, [.. fragments], [.. calls]);
        var haplotypes = new Haplotypes(
            contig,
            new StrainModel(
                new(
                    [
                        [1, 1],
                        [0.01, 1],
                    ]
                ),
                [0, 0.5, 0.5, 0, 0],
                0.1,
                []
            )
        );
        var chances = new double[2];
        Assert.InRange(truth.Where(IsKnown).Count(), 0.95 * truth.Count, truth.Count);
        Assert.InRange(haplotypes.LengthOf(0), 5900, 6000);
        Assert.InRange(haplotypes.LengthOf(1), 2700, 3400);

        static bool IsIsland(int position) => position is >= 1500 and < 4500;

        bool IsKnown(int strain, int fragment)
        {
            haplotypes.ChancesOf(fragment, chances);
            return chances[strain] > 0.8;
        }
    }

    [Fact]
    public void ARareStrainGetsFewOfTheReadsThatMightBeAnothers()
    {
        var dealt = new ReadStrains(2000);
        for (var read = 0; read < 2000; read++)
        {
            dealt.Deal(read, read, [0.85, 0.14, 0.01]);
        }

        var counts = Enumerable
            .Range(0, 3)
            .Select(strain => Enumerable.Range(0, 2000).Count(read => StrainShares.Has(dealt.SetOf(read), strain)));
        Assert.Collection(
            counts,
            all => Assert.Equal(2000, all),
            some => Assert.InRange(some, 500, 620),
            none => Assert.Equal(0, none)
        );
        Assert.All(dealt.Sure, strain => Assert.Equal(0, strain));
    }

    /// <summary>A site in every hundred bases, each carried by some set of the strains.</summary>
    private static CoreSites CoreOf(double[][] depths, Func<int, Random, int> carriersAt)
    {
        var (random, samples, sites) = (new Random(7), depths[0].Length, new List<SiteCounts>());
        for (var position = 0; position < Length; position += 100)
        {
            var (set, with, without) = (carriersAt(position, random), new float[samples], new float[samples]);
            foreach (var (strain, own) in depths.Index())
            {
                for (var sample = 0; sample < samples; sample++)
                {
                    (StrainShares.Has(set, strain) ? with : without)[sample] += Enumerable
                        .Range(0, 400)
                        .Count(_ => 400 * random.NextDouble() < own[sample]);
                }
            }

            sites.AddRange(with.Sum() > 2 && without.Sum() > 2 ? [new SiteCounts(position, with, without)] : []);
        }

        return new CoreSites(Length, sites, [.. Enumerable.Range(0, samples).Select(i => depths.Sum(own => own[i]))]);
    }

    private DraftContig ContigOf(string text, out ReadLetters all, (string Of, int Start, bool IsReverse)[] reads)
    {
        var texts = reads
            .Select(read => read.Of.Substring(read.Start, 100))
            .Zip(reads, (own, read) => read.IsReverse ? Naive.ReverseComplement(own) : own);
        all = HandGraph.LettersOf(scope.Add(HandGraph.IndexOf(texts.Select(own => (own, "")))), scope);
        return new DraftContig(
            Encoding.ASCII.GetBytes(text),
            [.. reads.Select((read, i) => new PlacedRead(i, read.Start, read.Start + 100, read.IsReverse))]
        );
    }
}
