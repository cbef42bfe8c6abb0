using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.ProteinCluster.Searching;
using Bwtbin.ProteinCluster.Sequences;
using FsCheck.Fluent;

namespace Bwtbin.Tests.ProteinCluster;

public sealed class ProteinSearchTests : IDisposable
{
    private readonly Sandbox sandbox = new();
    private readonly Families bases = new(1, isNucleotide: true);
    private readonly Families residues = new(2);

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void ARelativeIsFoundInAnyFrameWithTheIdentityOfAPlainCount() =>
        Property.Holds(Gen.Choose(0, 1 << 20), seed =>
        {
            var (protein, isReverse) = (residues.Random(120 + (seed % 300)), seed % 2 == 0);
            var query = protein[..8] + residues.Mutate(protein[8..^8], 0.4) + protein[^8..];
            var gene = isReverse ? Naive.ReverseComplement(Naive.GeneOf(protein)) : Naive.GeneOf(protein);
            var before = seed % 7 == 0 ? 0 : 500 + (seed % 3);
            var hit = Assert.Single(
                Find([bases.Random(3000), bases.Random(before) + gene + bases.Random(seed % 5 * 100)], query)
            );
            Assert.Equal(
                (before + 1, before + gene.Length, isReverse, 1, false),
                (hit.Start, hit.End, hit.IsReverse, hit.Coverage, hit.IsCut)
            );
            Assert.Equal(
                protein.Zip(query).Count(pair => pair.First == pair.Second) / (double)protein.Length,
                hit.Identity,
                0.02
            );
        }, runs: 30);

    [Theory]
    [InlineData("TGA", GeneticCode.Standard, 1, false)]
    [InlineData("TGA", GeneticCode.Standard, 1, true)]
    [InlineData("TGA", GeneticCode.Mycoplasma, 0, true)]
    [InlineData("TAG", GeneticCode.Mycoplasma, 1, true)]
    [InlineData("TCA", GeneticCode.Standard, 0, false)]
    public void AStopIsCountedByTheGenomesOwnCode(string codon, GeneticCode code, int stops, bool isReverse)
    {
        var (before, after) = (residues.Random(120), residues.Random(79));
        var contig = bases.Random(301) + Naive.GeneOf(before) + codon + Naive.GeneOf(after) + "TAA" + bases.Random(300);
        var path = sandbox.Write("contig.fa", Sandbox.Fasta([isReverse ? Naive.ReverseComplement(contig) : contig]));
        var search = new ProteinSearch([path], ProteinSearch.DefaultMaxEvalue, new RunContext()) { Codes = [code] };
        var hit = Assert.Single(search.Find([sandbox.Write("query.faa", $">q\n{before}W{after}\n")]));
        Assert.Equal((stops, 1), (hit.Stops, hit.Coverage));
        Assert.Equal((codon, code) == ("TGA", GeneticCode.Mycoplasma) ? 1 : 0.995, hit.Identity, 1e-9);
    }

    [Fact]
    public void ALowComplexityStretchStartsNoHitButLiesWithinOne()
    {
        var simple = string.Concat(Enumerable.Repeat("GGAGGNGGAG", 12));
        var protein = residues.Random(80) + simple + residues.Random(80);
        var hit = Assert.Single(Find([Naive.GeneOf(protein), Naive.GeneOf(simple + simple)], protein));
        Assert.Equal((1, 1), (hit.Coverage, hit.Identity));
    }

    [Fact]
    public void CopiesInARowAndAGeneThatIsCutAreHitsOfTheirOwn()
    {
        var protein = residues.Random(200);
        var (gene, paralog) = (Naive.GeneOf(protein), Naive.GeneOf(residues.Mutate(protein, 0.2)));
        var hits = Find(
            [bases.Random(600) + paralog + gene + bases.Random(600) + gene[..362]],
            protein,
            residues.Random(200)
        );
        Assert.Equal(
            [(1201, 1, false), (601, 1, false), (2401, 0.6, true)],
            hits.Select(hit => (hit.Start / 30 * 30 + 1, Math.Round(hit.Coverage, 1), hit.IsCut))
        );
    }

    [Fact]
    public void ALongInsertionStaysWithinOneHit()
    {
        var protein = residues.Random(300);
        var hit = Assert.Single(
            Find([Naive.GeneOf(protein.Insert(150, residues.Random(50)))], protein.ToLowerInvariant() + "*")
        );
        Assert.Equal((1, 1050, 1), (hit.Start, hit.End, hit.Coverage));
        Assert.Equal(300 / 350.0, hit.Identity, 0.001);
    }

    [Fact]
    public void GenesAreRefusedAndEmptyRecordsAreNot()
    {
        Assert.Empty(Find(["ACGTN", ""], "", "M"));
        var refusal = Assert.Throws<InvalidInputException>(() => Find(["ACGT"], bases.Random(300)));
        Assert.Contains("--query", refusal.Message, StringComparison.Ordinal);
    }

    private List<ProteinHit> Find(string[] contigs, params string[] proteins) =>
        [
            .. new ProteinSearch([sandbox.Write("contigs.fa", Sandbox.Fasta(contigs))], 1e-5, new RunContext())
                .Find([sandbox.Write("proteins.fa", Sandbox.Fasta(proteins))]),
        ];
}
