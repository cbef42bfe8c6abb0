using Bwtbin.Binning.Genes;
using Bwtbin.Binning.Markers;
using Bwtbin.Binning.Results;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Execution;
using Bwtbin.ProteinCluster.Sequences;
using FsCheck.Fluent;

namespace Bwtbin.Tests.Binning;

public sealed class GeneTests
{
    // tRNA-Ala and tRNA-Leu of E. coli K-12 (NC_000913.3).
    private const string Alanine = "GGGGCTATAGCTCAGCTGGGAGAGCGCCTGCTTTGCACGCAGGAGGTCTGCGGTTCGATCCCGCATAGCTCCACCA";
    private const string Leucine =
        "GCGAAGGTGGCGGAATTGGTAGACGCGCTAGCTTCAGGTGTTAGTGTCCTTACGGACGTGGGGGTTCAAGTCCCCCCCCTCGCACCA";

    [Theory]
    [InlineData(200, false)]
    [InlineData(200, true)]
    [InlineData(8, false)]
    public void GenesAreFoundWithTheirStartsByTheGenomesOwnCode(int count, bool readsTga)
    {
        var genome = new CodingGenome(seed: 1, count, readsTga);
        var annotation = Annotate(genome.Letters);
        var found = annotation.Genes[0].Select(gene => (gene.Start, gene.End, gene.IsReverse)).ToList();
        Assert.Equal(readsTga ? GeneticCode.Mycoplasma : GeneticCode.Standard, annotation.Code);
        Assert.InRange(found.Intersect(genome.Genes).Count(), 0.85 * count, count);
        Assert.InRange(found.Count, count, 1.03 * count);
    }

    [Fact]
    public void AGeneRunsOffAContigOrIntoAGap()
    {
        var genome = new CodingGenome(seed: 2, genes: 40);
        var cut = genome.Genes.First(gene => !gene.IsReverse && gene.End - gene.Start > 900).Start + 451;
        var (left, right) = (genome.Letters[..cut], genome.Letters[cut..]);
        var apart = Annotate(left, right).Genes;
        Assert.Equal((true, false, cut - 1), (apart[0][^1].LacksEnd, apart[0][^1].LacksStart, apart[0][^1].End));
        Assert.Equal((false, true, 2), (apart[1][0].LacksEnd, apart[1][0].LacksStart, apart[1][0].Start));
        Assert.Equal(
            apart[0].Concat(apart[1].Select(gene => gene.Shifted(cut + 50))),
            Annotate(left + new string('N', 50) + right).Genes[0]
        );
    }

    [Fact]
    public void TransferRnasAreNamedByTheirAnticodonAcrossAnIntron()
    {
        var genome = new CodingGenome(seed: 3, genes: 10);
        var places = new[] { Alanine, Leucine, Alanine.Insert(37, "TTTAAATTATTAATTAAAT") }
            .Select(own => genome.Add(own))
            .ToList();
        var annotation = Annotate(genome.Letters);
        var found = annotation.Genes[0].Where(gene => gene.Type == GeneType.TransferRna).ToList();
        Assert.Equal(places, found.Select(gene => (gene.Start, gene.End, gene.IsReverse)));
        Assert.Equal(["Ala TGC", "Leu CAG", "Ala TGC"], found.Select(gene => $"{gene.Product} {gene.Anticodon}"));
        Assert.Equal(2, annotation.AminoAcidsWithTrna);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void RibosomalRnasAreFoundWholeOrInPart(int first)
    {
        var (genome, letters) = (new CodingGenome(seed: 4, genes: 10), new Families(4, isNucleotide: true));
        var rnas = ProfileFile
            .Carried("rnas.br")[first..(first + 3)]
            .ConvertAll(own =>
                letters.Mutate(string.Concat(own.Profile.Consensus.Select(code => Residues.LetterOf(code))), 0.1)
            );
        rnas[2] = rnas[2].Insert(1500, letters.Random(700));
        var places = rnas.ConvertAll(own => genome.Add(own));
        var annotation = Annotate(genome.Letters, rnas[1][..700]);
        Assert.All(Annotation.RibosomalRnas, name => Assert.Equal(1, annotation.CopiesOf(name)));
        Assert.All(
            places.Zip(annotation.Genes[0].Where(gene => gene.Type == GeneType.RibosomalRna)),
            own =>
                Assert.InRange(
                    Math.Abs(own.First.Start - own.Second.Start) + Math.Abs(own.First.End - own.Second.End),
                    0,
                    10
                )
        );
        Assert.Equal(
            [("16S", false, true)],
            annotation.Genes[1].Select(gene => (gene.Product, gene.LacksStart, gene.LacksEnd))
        );
    }

    [Fact]
    public void TheChainIsTheBestOfAllSetsOfGenes() =>
        Property.Holds(
            Gen.Choose(0, int.MaxValue),
            seed =>
            {
                var random = new Random(seed);
                var candidates = (
                    from _ in Enumerable.Range(0, 8)
                    let start = random.Next(1500)
                    select new GeneCandidate(
                        new Gene(
                            GeneType.Protein,
                            start,
                            start + random.Next(90, 400),
                            random.Next(2) == 0,
                            random.Next(2, 50)
                        ),
                        0
                    )
                )
                    .OrderBy(own => own.Gene.End)
                    .ToList();
                var best = Enumerable
                    .Range(0, 1 << candidates.Count)
                    .Max(set => TotalOf([.. candidates.Where((_, i) => ((set >> i) & 1) != 0)]));
                var chain = GeneChain.BestOf([.. candidates]);
                Assert.Equal(
                    best,
                    TotalOf(
                        chain.ConvertAll(gene =>
                            candidates
                                .Where(own => own.Gene == gene with { Score = own.Gene.Score })
                                .MaxBy(own => own.Gene.Score)
                        )
                    ),
                    0.01
                );

                static float TotalOf(List<GeneCandidate> genes) =>
                    genes.Sum(own => own.Gene.Score)
                    + genes.Zip(genes.Skip(1), (left, right) => GeneChain.Between(left, right)).Sum();
            }
        );

    [Fact]
    public void AMotifIsFoundWhereverItScores() =>
        Property.Holds(
            Gen.Choose(0, int.MaxValue),
            seed =>
            {
                var (motif, codes) = (
                    new Motif("gtTcRAnyc", gc: 0.5),
                    CodesOf(new Families(seed, isNucleotide: true).Random(300)).Codes
                );
                Assert.Equal(
                    Enumerable
                        .Range(0, codes.Length + 1 - motif.Length)
                        .Where(start => motif.At(codes, start) >= -5.123f),
                    motif.PlacesIn(codes, -5.123f)
                );
            }
        );

    [Fact]
    public void EveryStartOfALongEnoughFrameIsListed() =>
        Property.Holds(
            Gen.Choose(0, int.MaxValue),
            seed =>
            {
                var letters = new Families(seed, isNucleotide: true).Random(900);
                var naive =
                    from start in Enumerable.Range(3, letters.Length - 5)
                    let codons = letters[start..]
                        .Chunk(3)
                        .Where(own => own.Length == 3)
                        .Select(own => new string(own))
                        .ToList()
                    let stop = codons.FindIndex(own => own is "TAA" or "TAG" or "TGA")
                    where ReadingFrames.StartCodons.Contains(codons[0]) && (stop < 0 ? codons.Count >= 20 : stop >= 29)
                    select start;
                var starts = new ReadingFrames(CodesOf(letters), GeneticCode.Standard).Starts;
                Assert.Equal(naive, starts.Where(own => !own.IsEdge).Select(own => own.Position).Order());
            }
        );

    [Fact]
    public void AGenesDepthIsTheMeanOfItsBases() =>
        Property.Holds(
            Gen.Choose(0, int.MaxValue),
            seed =>
            {
                const int Length = 600;
                var random = new Random(seed);
                var contig = new Contig(1, new byte[Length], isCircular: seed % 2 == 0, [])
                {
                    Genes =
                    [
                        .. Enumerable
                            .Range(0, 5)
                            .Select(i => new Gene(GeneType.Protein, 80 * i, (80 * i) + random.Next(10, 250), false, 1)),
                    ],
                    Reads =
                    [
                        .. Enumerable
                            .Range(0, 30)
                            .Select(read => (read, At: random.Next(-50, Length)))
                            .Select(own => new PlacedRead(own.read, own.At, own.At + 100, false)),
                    ],
                };
                foreach (
                    var (gene, depths) in contig.Genes.Zip(GeneDepths.Of(contig, read => (read % 3) - 1, samples: 2))
                )
                {
                    int[] turns = contig.IsCircular ? [-Length, 0, Length] : [0];
                    var bases =
                        from read in contig.Reads
                        where read.Read % 3 == 2
                        from at in Enumerable.Range(gene.Start, gene.Length)
                        from turn in turns
                        where read.Span.Holds(at + turn)
                        select at;
                    Assert.Equal((double)bases.Count() / gene.Length, depths[1], 1e-3);
                }
            }
        );

    private static CodedStrand CodesOf(string letters) => CodedStrand.BothOf(HandGraph.Bytes(letters))[0];

    private static Annotation Annotate(params string[] contigs) =>
        Annotator.Of(
            [new Genome([.. contigs.Select(own => new NamedSequence("c", HandGraph.Bytes(own), false))])],
            grades: false,
            new RunContext()
        )[0];
}
