using System.Text;
using Bwtbin.Binning;
using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Markers;
using Bwtbin.Binning.Results;
using Bwtbin.Binning.Simulation;

namespace Bwtbin.Tests.Binning;

/// <summary>Viruses and plasmids, and samples that say little.</summary>
public sealed class SmallGenomeTests
{
    private static readonly string Host = Encoding.ASCII.GetString(
        SimulatedCommunity.Strains([new("host", 399_000, 0.45, 1)], seed: 51).Single().Genome
    );

    [Fact]
    public void EachCircleIsABinThoughAllHaveOneCompositionAndDepth()
    {
        var circles = Host[300_000..].Chunk(3000).Take(20).Select(bases => (new string(bases), 15.0, true));
        var binned = Binned.Of(Seeded.PairsOf([(Host[..300_000], 15, false), .. circles]));
        Assert.Equal((21, 21), (binned.Result.Bins.Count, binned.Score.Species.Count(species => species.IsRecovered)));
        Assert.All(binned.Result.Summaries.Skip(1), bin =>
            Assert.Equal((GenomeKind.Element, BinVerdict.One), (bin.Grade.Kind, bin.Verdict))
        );
    }

    [Fact]
    public void TwoPhagesThatShareAGeneAreTwoBins()
    {
        var gene = Host[..600];
        var pairs = Seeded.PairsOf((gene + Host[1000..41_000], 30, true), (gene + Host[50_000..80_000], 12, true));
        Assert.Equal(2, Binned.Of(pairs).Score.Species.Count(species => species.IsRecovered));
    }

    [Fact]
    public void ADeepVirusIsNotCutUpAtItsRepeats()
    {
        var stretches = Host[..40_000].Chunk(8000).Select(bases => new string(bases));
        var pairs = Seeded.PairsOf((string.Join(Host[50_000..51_000], stretches), 70, false));
        Assert.Equal(1, Binned.Of(pairs).Result.Bins.Count);
    }

    [Fact]
    public void ATandemRepeatIsNoMolecule()
    {
        var unit = Host[50_000..53_000];
        using var seeded = new Seeded(
            Seeded.PairsOf((Host[..20_000] + unit + unit + unit + Host[20_000..40_000], 25, false))
        );
        Assert.Empty(SmallMolecules.Closed(seeded.Seeds));
    }

    [Fact]
    public void ASequenceThatTwoGenomesShareIsARepeatAndNoSeed()
    {
        var shared = Host[90_000..91_000];
        using var seeded = new Seeded(
            Seeded.PairsOf(
                (Host[..9000] + shared + Host[9000..18_000], 20, false),
                (Host[20_000..29_000] + shared + Host[29_000..38_000], 20, false)
            )
        );
        var repeats = ((SegmentProfiles)seeded.Seeds.Profiles).Graph.Segments.Where(
            (_, segment) => seeded.Seeds.IsRepeat[segment]
        );
        Assert.Contains(repeats, segment => segment.Depth > 25);
        Assert.InRange(seeded.Seeds.LengthOf(Enumerable.Range(0, seeded.Seeds.Count)), 34_000, 37_000);
    }

    [Fact]
    public void ManyThinSamplesGiveTheBinsOfThePooledReads()
    {
        var pairs = SimulatedCommunity.Pairs([new("a", 100_000, 0.35, 10), new("b", 100_000, 0.6, 10)], seed: 52);
        var binned = Binned.OfSamples([.. pairs.Chunk(12).Select(sample => sample.ToList())]);
        Assert.Equal(2, binned.Result.Bins.Count);
        Assert.InRange(binned.Score.F1, 0.99, 1);
    }

    [Fact]
    public void VeryShortReadsGetAWarningThatNamesTheirLength()
    {
        var reads = Binned.Singles(
            [new("a", 60_000, 0.4, 15), new("b", 60_000, 0.6, 3)],
            seed: 53,
            (50, 51),
            errors: 0.002
        );
        Assert.Contains(Binned.Of([], reads).Result.Warnings, warning =>
            warning.Contains("only 50 bases", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void MarkersGiveEachBinItsGradeAndVerdict()
    {
        var (genomes, families) = (new MarkedGenomes(seed: 54), MarkedGenomes.FamiliesOf(GenomeKind.Bacterium));
        var (whole, part) = (
            genomes.With(families, spacer: 1000),
            genomes.With(families.Where(one => one.Block % 2 == 0))
        );
        var pairs = Seeded.PairsOf((whole, 40, false), (part, 10, false));
        var binned = Binned.Of(pairs);
        Assert.Equal((BinVerdict.One, BinVerdict.Part), (binned.BinOf(0).Verdict, binned.BinOf(1).Verdict));
        Assert.InRange(binned.BinOf(0).Grade.Completeness!.Value, 97, 100);
        Assert.InRange(binned.BinOf(1).Grade.Completeness!.Value, 35, 65);

        var both = Assert.Single(Binned.Of(pairs, new BinningOptions { Bins = 1 }).Result.Summaries);
        Assert.Equal(BinVerdict.Several, both.Verdict);
        Assert.InRange(both.Grade.Contamination!.Value, 35, 65);
    }
}
