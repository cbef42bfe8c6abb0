namespace Bwtbin.Tests.Cli;

public sealed class AssemblyBinningTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public AssemblyBinningTests()
    {
        var random = new Random(4);
        string[] alphabets = ["AAATTTCG", "ATCCGG"];
        var genomes = Array.ConvertAll(
            alphabets,
            own => string.Concat(Enumerable.Range(0, 90_000).Select(_ => own[random.Next(own.Length)]))
        );
        var contigs = genomes.SelectMany(
            (genome, i) => genome.Chunk(9000).Select((piece, j) => $">g{i}_{j} flag=1\n{new string(piece)}\n")
        );
        sandbox.Write("assembly.fa", $"{string.Concat(contigs)}>odd\nacgtRYNNacgt\n");
        var pairs = Seeded.PairsOf(1, (genomes[0], 12, false), (genomes[1], 5, false));
        sandbox.Write("R1.fa", Sandbox.Fasta(pairs.Select(pair => pair.First)));
        sandbox.Write("R2.fa", Sandbox.Fasta(pairs.Select(pair => pair.Second)));
    }

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void ContigsAreBinnedAsTheyAreByReadsOrByATable()
    {
        sandbox
            .Shell(
                "bwtbin bin --contigs assembly.fa -1 R1.fa -2 R2.fa -o out; "
                    + "bwtbin bin --contigs assembly.fa --depth out/depth.tsv -o again"
            )
            .Succeeded();
        var expected = string.Concat(Enumerable.Range(0, 20).Select(i => $"g{i / 10}_{i % 10}\tbin_{1 + (i / 10)}\n"));
        Assert.Equal((expected, expected), (sandbox.Read("out/contig2bin.tsv"), sandbox.Read("again/contig2bin.tsv")));
        Assert.Matches(@"\A>odd .*\nacgtRYNNacgt\n\z", sandbox.Read("out/unbinned.fa"));
        Assert.Equal(
            [12, 5],
            sandbox.Shell("cat out/summary.tsv").Rows.Select(row => Math.Round(double.Parse(row[4], null)))
        );
        sandbox
            .Shell(
                "bwtbin compare out again --representatives best; "
                    + "bwtbin catalogue out -o catalogue; test -s best/species_2.fa"
            )
            .Succeeded();
    }

    [Theory]
    [InlineData("sed -i /g1_3/d depth.tsv", "--depth depth.tsv", 1, "lacks 1 of the contigs, such as g1_3")]
    [InlineData("sed -i 's/g1_3.7/g1_3\\tmany/' depth.tsv", "--depth depth.tsv", 1, "line 15 of")]
    [InlineData("sed -i s/g1_3/g1_4/ assembly.fa", "R1.fa", 1, "several contigs named 'g1_4'")]
    [InlineData("true", "", 2, "either the reads or --depth")]
    [InlineData("true", "R1.fa --bam", 2, "Leave out --bam")]
    public void BadInputIsRefused(string change, string options, int exitCode, string complaint)
    {
        sandbox
            .Shell($"(printf 'name\\ts\\n'; sed -nE 's/>([^ ]*).*/\\1\\t7/p' assembly.fa) > depth.tsv; {change}")
            .Succeeded();
        sandbox.Shell($"bwtbin bin --contigs assembly.fa {options} -o out").Failed(exitCode, complaint);
        Assert.False(Path.Exists(sandbox["out"]));
    }
}
