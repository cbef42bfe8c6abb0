using Bwtbin.Binning.Genes;
using Bwtbin.Binning.Markers;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Input;
using Bwtbin.Index.Sequences;
using Bwtbin.ProteinCluster.Sequences;
using FsCheck.Fluent;

namespace Bwtbin.Tests.Binning;

public sealed class GradeTests
{
    private static readonly List<MarkerFamily> Bacterial = MarkedGenomes.FamiliesOf(GenomeKind.Bacterium);
    private static readonly List<MarkerFamily> Archaeal = MarkedGenomes.FamiliesOf(GenomeKind.Archaeon);

    private readonly MarkedGenomes genomes = new(seed: 1);

    [Fact]
    public void TheFamiliesTakeUnderAMegabyte()
    {
        using var file = typeof(Grade).Assembly.GetManifestResourceStream("markers.br")!;
        Assert.InRange(file.Length, 100_000, 1_000_000);
    }

    [Theory]
    [InlineData(GenomeKind.Bacterium)]
    [InlineData(GenomeKind.Archaeon)]
    public void AWholeGenomeIsCompleteAndClean(GenomeKind kind) =>
        AssertGrade(kind, 100, 0, GradeOf(genomes.With(MarkedGenomes.FamiliesOf(kind))));

    /// <summary>
    /// The other genomes here are made from the profiles. This stretch is real, and of a genome that they were not
    /// derived from. Its 27 genes are mostly ribosomal proteins, of which about half are markers.
    /// </summary>
    [Fact]
    public void TheRealGenesOfAnUnseenGenomeAreEachFoundOnce()
    {
        var path = Path.Combine(PublishedProgram.Repository, "tests", "Data", "ribosomal-operon.fa.gz");
        using var reader = new SequenceReader(path, LetterSet.Nucleotides, new RunContext());
        Assert.True(reader.MoveNext());
        byte[][] texts = [reader.Letters.ToArray(), Dna.ReverseComplement(reader.Letters), reader.Letters.ToArray()];
        Array.Reverse(texts[2]);
        var found = Array.ConvertAll(
            MarkerSet.BuiltIn.In(texts.Length, text => texts[text], new RunContext()),
            markers => markers.Select(marker => marker.Family).Order().ToList()
        );
        Assert.InRange(
            found[0].Count(family => MarkerSet.BuiltIn.Families[family].Kind == GenomeKind.Bacterium),
            12,
            27
        );
        Assert.Equal(found[0].Distinct(), found[0]);
        Assert.Equal(found[0], found[1]);
        Assert.Empty(found[2]);
    }

    [Fact]
    public void AGeneThatIsSplitOverTwoContigsIsOneGene()
    {
        var halves = Bacterial.FindAll(family => family.Profile.Length > 200).ToHashSet();
        var flanks = new Families(5, isNucleotide: true);
        var contigs = halves.Select(genomes.GeneOf).SelectMany(gene =>
            new[] { flanks.Random(1000) + gene[..(gene.Length / 2)], gene[(gene.Length / 2)..] + flanks.Random(1000) }
        );
        AssertGrade(GenomeKind.Bacterium, 100, 0, GradeOf([genomes.With(Bacterial.Except(halves)), .. contigs]));
    }

    [Fact]
    public void ShortContigsCanContaminateAGenomeButNotCompleteIt()
    {
        var family = Bacterial.First(one =>
            one.Profile.Length < 300 && Bacterial.Count(other => other.Block == one.Block) == 1
        );
        var share = 100.0 / Bacterial.DistinctBy(one => one.Block).Count();
        var without = genomes.With(Bacterial.Except([family]), spacer: 30_000);
        AssertGrade(
            GenomeKind.Bacterium,
            100 - share,
            share,
            GradeOf(without, genomes.GeneOf(family), genomes.GeneOf(family))
        );
    }

    [Fact]
    public void GenesThatLieTogetherCountAsOne()
    {
        var blocks = Bacterial.GroupBy(family => family.Block).OrderByDescending(block => block.Count()).ToList();
        Assert.InRange(blocks[0].Count(), 10, 40);
        var grade = GradeOf(genomes.With(Bacterial.Except(blocks[0]), spacer: 40_000));
        AssertGrade(GenomeKind.Bacterium, 100 - (100.0 / blocks.Count), 0, grade);
    }

    [Theory]
    [InlineData(GenomeKind.Bacterium)]
    [InlineData(GenomeKind.Archaeon)]
    public void PartOfASecondGenomeIsContamination(GenomeKind second)
    {
        var blocks = MarkedGenomes.FamiliesOf(second).GroupBy(family => family.Block).ToList();
        var added = genomes.With(blocks.Take(15).SelectMany(block => block));
        var grade = GradeOf(genomes.With(Bacterial, spacer: 30_000), added);
        AssertGrade(GenomeKind.Bacterium, 100, 1500.0 / blocks.Count, grade);
    }

    [Fact]
    public void AGenomeThatIsSmallByNatureIsWholeThoughItReadsTgaAsTryptophan()
    {
        var reduced = MarkerSet.BuiltIn.Families.FindAll(family => (family.Lineages & Lineage.All[2].Bit) != 0);
        var small = genomes.With(reduced, gene => string.Concat(gene.Chunk(3).Select(WithOpal)), spacer: 9000);
        AssertGrade(GenomeKind.Bacterium, 100, 0, GradeOf(small));
        Assert.Contains("fewer markers", AnnotationOf(Sandbox.Fasta([small])).Note, StringComparison.Ordinal);
        Assert.InRange(GradeOf(genomes.With(reduced, spacer: 50_000)).Completeness!.Value, 50, 85);

        static string WithOpal(char[] codon) => codon is ['T', 'G', 'G'] ? "TGA" : new string(codon);
    }

    [Fact]
    public void MarkersSayNothingOfAVirusOrAEukaryote()
    {
        var phage = genomes.With(Bacterial.Where(family => family.Block == Bacterial[^1].Block), spacer: 20_000);
        Assert.Equal(new Grade(GenomeKind.Unknown, null, null), GradeOf(phage));
        Assert.Equal(new Grade(GenomeKind.Element, null, null), GradeOfFile($">phage circular=true\n{phage}\n"));

        var ribosomal = Archaeal[..40].ConvertAll(family => Whole(MarkerSet.BuiltIn.Families.IndexOf(family)));
        Assert.Equal(GenomeKind.Archaeon, Of(length: 1_000_000, coding: 0.9).Grade.Kind);
        foreach (
            var (grade, note) in new[] { Of(length: 12_000_000, coding: 0.7), Of(length: 40_000_000, coding: 0.2) }
        )
        {
            Assert.Equal(new Grade(GenomeKind.Unknown, null, null), grade);
            Assert.StartsWith("probably a eukaryote", note, StringComparison.Ordinal);
        }

        (Grade Grade, string? Note) Of(long length, double coding) =>
            Grader.Of(
                ribosomal,
                new GeneContent(length, 0.4, coding, Foreign: 0),
                isClosed: false,
                hasFrameshifts: false
            );
    }

    [Fact]
    public void AGenomeFullOfFrameshiftsGetsAGradeAndANote()
    {
        var broken = AnnotationOf(Sandbox.Fasta([genomes.With(Bacterial, Shifted, spacer: 20_000)]));
        Assert.InRange(broken.Grade.Completeness!.Value, 88, 100);
        Assert.StartsWith("frameshifts", broken.Note, StringComparison.Ordinal);
        Assert.Null(AnnotationOf(Sandbox.Fasta([genomes.With(Bacterial, spacer: 20_000)])).Note);

        static string Shifted(string gene) => string.Concat(gene.Where((_, i) => i % 200 != 100));
    }

    [Fact]
    public void DnaWithoutGenesIsContaminationIfItIsUnlikeTheRest()
    {
        var genome = genomes.With(Bacterial, spacer: 100);
        var random = new Random(3);
        var host = string.Concat(Enumerable.Range(0, genome.Length / 2).Select(_ => "AAATTTCG"[random.Next(8)]));
        var mixed = AnnotationOf(Sandbox.Fasta([genome, host]));
        Assert.InRange(mixed.Grade.Contamination!.Value, 45, 65);
        Assert.Contains("hardly any genes", mixed.Note, StringComparison.Ordinal);
        Assert.Equal(MimagTier.None, mixed.Tier);
    }

    [Fact]
    public void CopiesAreCountedColumnByColumn() => Property.Holds(Gen.Choose(0, int.MaxValue), seed =>
        {
            var (random, set) = (new Random(seed), MarkerSet.BuiltIn);
            var markers = Enumerable.Range(0, random.Next(30)).Select(_ => Whole(random.Next(6))).Select(marker =>
                marker with { Columns = new Interval(random.Next(25), marker.Columns.End - random.Next(25)) }
            ).ToList();
            var columns = (
                from marker in markers
                from column in Enumerable.Range(marker.Columns.Start, marker.Columns.Length)
                select (
                    Share: set[Lineage.Bacteria][marker.Family] / set.Families[marker.Family].Profile.Length,
                    marker.Family,
                    column
                )
            ).ToList();
            var tally = MarkerTally.Of(markers, set[Lineage.Bacteria]);
            Assert.Equal(columns.Distinct().Sum(column => column.Share), tally.Present, 1e-9);
            Assert.Equal(columns.Sum(column => column.Share), tally.Copies, 1e-9);
        });

    private static Marker Whole(int family) =>
        new(family, new Interval(0, MarkerSet.BuiltIn.Families[family].Profile.Length));

    [Theory]
    [InlineData("", GeneticCode.Standard)]
    [InlineData("TGG", GeneticCode.Mycoplasma)]
    [InlineData("GGA", GeneticCode.Gracilibacteria)]
    public void TheMarkersShowWhatTgaMeans(string codon, GeneticCode code)
    {
        var genome = genomes.With(
            MarkedGenomes.FamiliesOf(GenomeKind.Bacterium),
            gene =>
                string.Concat(
                    gene.Chunk(3)
                        .Select(own => new string(own) is var old && old == "TGA" ? "TGG" : old)
                        .Select(own => own == codon ? "TGA" : own)
                ) + "TAA",
            spacer: 30
        );
        Assert.Equal(code, AnnotationOf(Sandbox.Fasta([genome])).Code);
    }

    [Fact]
    public void AScaffoldIsGradedAsItsContigsAre()
    {
        var pieces = genomes
            .With(MarkedGenomes.FamiliesOf(GenomeKind.Bacterium))
            .Chunk(1700)
            .Select(piece => new string(piece));
        string[] contigs = [.. pieces.Select((piece, i) => i % 2 == 0 ? piece : Naive.ReverseComplement(piece))];
        var scaffold = GradeOf(string.Join(new string('N', 100), contigs));
        Assert.Equal(GradeOf(contigs), scaffold);
        Assert.InRange(scaffold.Contamination!.Value, 0, 1);
    }

    private static void AssertGrade(GenomeKind kind, double completeness, double contamination, Grade grade)
    {
        Assert.Equal(kind, grade.Kind);
        Assert.Equal(completeness, grade.Completeness!.Value, tolerance: 1);
        Assert.Equal(contamination, grade.Contamination!.Value, tolerance: 1);
    }

    private static Grade GradeOf(params string[] contigs) => GradeOfFile(Sandbox.Fasta(contigs));

    private static Grade GradeOfFile(string text) => AnnotationOf(text).Grade;

    private static Annotation AnnotationOf(string text)
    {
        using var sandbox = new Sandbox();
        return Annotation.Of(sandbox.Write("genome.fa", text), new RunContext());
    }
}
