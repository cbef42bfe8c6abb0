namespace Bwtbin.Tests.Cli;

public sealed class GeneCommandTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [NeedsFact("gt")]
    public void TheThreeFilesAgreeAndTheGffIsValid()
    {
        var genome = new CodingGenome(seed: 1, genes: 30).Letters;
        sandbox.Write("a.fa", $">odd;name=1 text\n{genome.ToLowerInvariant()}\n>empty\n>short\nACGTN\n");
        sandbox
            .Shell("mkdir out; touch out/mine; bwtbin genes a.fa -o out; gt gff3validator -typecheck so out/a.gff")
            .Succeeded();
        Assert.Equal("16s.fa a.faa a.ffn a.gff mine ", sandbox.Shell("ls -A out | tr '\\n' ' '").Output);
        var rows = sandbox.Shell("echo; grep -v '^#' out/a.gff").Rows;
        var bases = rows.Select(row =>
                (Letters: genome[(int.Parse(row[3], null) - 1)..int.Parse(row[4], null)], row[6])
            )
            .Select(own => own.Item2 == "+" ? own.Letters : Naive.ReverseComplement(own.Letters))
            .ToList();
        Assert.InRange(bases.Count, 30, 32);
        Assert.Equal(bases, Records("out/a.ffn"));
        Assert.Equal(
            bases.Select(own => string.Concat(own[3..^3].Chunk(3).Select(codon => Naive.Translate(new string(codon))))),
            Records("out/a.faa").Select(own => own[1..])
        );

        IEnumerable<string> Records(string file) =>
            sandbox.Read(file).Split('>').Skip(1).Select(own => string.Concat(own.Split('\n')[1..]));
    }

    [Theory]
    [InlineData(">p\nMEEKLQ\n", "not its proteins")]
    [InlineData(">a\nACGT\n>a\nACGT\n", "several contigs named 'a'")]
    [InlineData("", "bad.fa")]
    public void BadInputLeavesNoFolder(string text, string complaint)
    {
        sandbox.Write("good.fa", Sandbox.Fasta([new CodingGenome(seed: 1, genes: 3).Letters]));
        sandbox.Write("bad.fa", text);
        sandbox.Shell("bwtbin genes good.fa bad.fa -o out").Failed(1, complaint);
        Assert.False(Path.Exists(sandbox["out"]));
    }

    [Fact]
    public void AGeneThatAStrainLacksIsSeenToGo()
    {
        var (core, letters) = (new CodingGenome(seed: 5, genes: 60).Letters, new Families(5, isNucleotide: true));
        string[] strains =
        [
            core.Insert(20_000, new CodingGenome(seed: 6, genes: 5).Letters),
            letters.Mutate(core, 0.01).Insert(40_000, new CodingGenome(seed: 7, genes: 4).Letters),
        ];
        double[][] depths = [[20, 0], [8, 6], [0, 14]];
        foreach (var (sample, own) in depths.Index())
        {
            var pairs = Seeded.PairsOf(sample, (strains[0], own[0], true), (strains[1], own[1], true));
            sandbox.Write($"{sample}_1.fa", Sandbox.Fasta(pairs.Select(pair => pair.First)));
            sandbox.Write($"{sample}_2.fa", Sandbox.Fasta(pairs.Select(pair => pair.Second)));
        }

        sandbox.Write("sheet.tsv", "a\t0_1.fa\t0_2.fa\nb\t1_1.fa\t1_2.fa\nc\t2_1.fa\t2_2.fa\n");
        var families = sandbox
            .Shell("bwtbin bin --samples sheet.tsv -o out; bwtbin catalogue out -o all; cat all/family_by_sample.tsv")
            .Succeeded()
            .Rows.Select(row => Array.ConvertAll(row[1..], cell => double.Parse(cell, null)))
            .ToList();
        Assert.InRange(families.Count(own => own[0] > 12 && own[2] < 3), 4, 7);
        Assert.InRange(families.Count(own => own[0] < 3 && own[2] > 9), 4, 10);
        Assert.InRange(families.Count(own => own[0] is > 14 and < 26 && own[2] is > 9 and < 19), 50, 62);
        Assert.StartsWith(
            "family\tbin_1\tbin_1_strain_2\tunbinned\n",
            sandbox.Read("all/family_by_genome.tsv"),
            StringComparison.Ordinal
        );

        sandbox.Shell("bwtbin genes out/genomes -o again; cmp again/bin_1.gff out/genes/bin_1.gff").Succeeded();
        sandbox.Shell("echo >> out/genes/bin_1.faa; bwtbin catalogue out -o all").Failed(1, "bin_1.faa");
    }
}
