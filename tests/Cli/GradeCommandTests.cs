using Bwtbin.Binning.Markers;

namespace Bwtbin.Tests.Cli;

public sealed class GradeCommandTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void EachFileGetsARowInOrder()
    {
        var genomes = new MarkedGenomes(seed: 2);
        var archaeon = genomes.With(MarkedGenomes.FamiliesOf(GenomeKind.Archaeon)).ToLowerInvariant();
        sandbox.Write(
            "z.fna.gz",
            Sandbox.Gzip($">a\r\n{string.Join("\r\n", archaeon.Chunk(60).Select(line => new string(line)))}\r\n")
        );
        sandbox.Write(
            "more/=b.fa",
            Sandbox.Fasta([genomes.With(MarkedGenomes.FamiliesOf(GenomeKind.Bacterium)), "NNRY", ""])
        );
        sandbox.Write("more/c.fa", $">c circular=true\n{genomes.With([])}\n");
        Assert.Equal(
            "genome\tkind\tcompleteness\tcontamination\n"
                + "z\tarchaeon\t100.0\t0.0\n'=b\tbacterium\t100.0\t0.0\nc\telement\tNA\tNA\n",
            sandbox.Shell("bwtbin grade z.fna.gz more | cut -f 1-4").Succeeded().Output
        );
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData(">p\nMKLVEQ\n", "not its proteins")]
    public void ABadFileIsRefusedAndLeavesNoTable(string text, string complaint)
    {
        sandbox.Write("good.fa", ">a\nACGT\n");
        sandbox.Write("bad.fa", text);
        sandbox.Shell("bwtbin grade good.fa bad.fa -o grades.tsv").Failed(1, "bad.fa", complaint);
        Assert.Equal(["bad.fa", "good.fa"], sandbox.Entries);
    }

    [Fact]
    public void TheSummaryHasTheGradesOfTheGenomeFiles()
    {
        var genome = new MarkedGenomes(seed: 3).With(MarkedGenomes.FamiliesOf(GenomeKind.Bacterium)[..45], spacer: 300);
        var pairs = Seeded.PairsOf((genome, 15, false));
        sandbox.Write("reads.fa", Sandbox.Fasta(pairs.SelectMany(pair => new[] { pair.First, pair.Second })));
        var graded = sandbox.Shell("bwtbin bin reads.fa -o out && bwtbin grade out/genomes").Succeeded().Rows;
        var summary = sandbox.Read("out/summary.tsv").Split('\n');
        Assert.Equal(["n50", "kind", "completeness", "contamination"], summary[0].Split('\t')[9..13]);
        Assert.Equal(["bin_1", "bacterium"], graded[0][..2]);
        Assert.Equal(graded[0][1..4], summary[1].Split('\t')[10..13]);
    }
}
