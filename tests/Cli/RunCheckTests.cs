namespace Bwtbin.Tests.Cli;

/// <summary>A folder from <c>bin</c> is checked against its run, and a run that was stopped goes on.</summary>
public sealed class RunCheckTests(RunCheckTests.Run run) : IClassFixture<RunCheckTests.Run>
{
    private const string Bin = "bwtbin bin -1 R1.fq -2 R2.fq";
    private const string Search = "search --proteins ../p.faa --bins .";
    private const string AsOf060 = "sed -i 's/file_checksums/unknown/' run.json";

    private readonly Sandbox sandbox = run.Sandbox;

    [Theory]
    [InlineData("rm genomes/bin_1.fa", Search, "bin_1.fa, which 'bin' wrote, is gone")]
    [InlineData("cp genomes/bin_1.fa genomes/bin_9.fa", Search, "bin_9.fa is not as this run")]
    [InlineData("sed -i '3y/ACGT/CATG/' genomes/bin_2.fa", Search, "bin_2.fa is not as this run")]
    [InlineData("sed -i '3y/ACGT/CATG/' genomes/bin_2.fa", "strains . --vcf v.vcf", "bin_2.fa is not as this run")]
    [InlineData("sed -i '3y/ACGT/CATG/' genomes/bin_2.fa", "compare .", "bin_2.fa is not as this run")]
    [InlineData("cp ../other/pileup.gz .", "strains .", "pileup.gz is not as this run")]
    [InlineData($"{AsOf060}; cp ../other/pileup.gz .", "strains .", "bin_1.fa is not as this run")]
    [InlineData($"{AsOf060}; sed -i 3d genomes/bin_2.fa", Search, "bin_2.fa is not as this run")]
    [InlineData($"{AsOf060}; rm genomes/bin_2.fa", Search, "bin_2.fa, which 'bin' wrote, is gone")]
    public void AFileThatIsNotTheRunsIsRefused(string change, string command, string message)
    {
        sandbox.Shell($"rm -rf copy; cp -r out copy; cd copy; bwtbin {command}; rm -f v.vcf; {change}").Succeeded();
        sandbox.Shell($"cd copy; bwtbin {command}").Failed(1, message);
    }

    [Fact]
    public void ARunThatFailsLateGoesOnFromItsIndexAndItsDrafts()
    {
        // A reference from a pipe is read only after the binning.
        sandbox
            .Shell($"cp -r other late; {Bin} -o late -q --references <(echo '>x'; echo 'QQ')")
            .Failed(1, "nucleotide");
        sandbox.Shell("diff -r -x '*.checkpoint' -x '*.graph' other late").Succeeded();
        var again = sandbox.Shell($"{Bin} -o late; diff -r -x '*.json' -x '*.graph' out late; cat late/run.json");
        Assert.Contains("reads.bwtbin.checkpoint is used again", again.Succeeded().Errors, StringComparison.Ordinal);
        Assert.Contains("\"graph_reused\": true", again.Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("nowhere/work.tsv", 1, "cannot write nowhere/work.tsv: its folder does not exist. Name another place.")]
    [InlineData("R1.fq", 1, "would replace the input R1.fq")]
    [InlineData("early/summary.tsv", 2, "is named for two outputs")]
    public void AWorkTableThatCannotBeWrittenFailsBeforeTheWork(string path, int code, string message)
    {
        sandbox.Shell($"{Bin} -o early --work-table {path}").Failed(code, message);
        Assert.DoesNotContain("early", sandbox.Entries);
    }

    [Fact]
    public void MoreBinsThanThereCanBeGetAWarning() =>
        Assert.Contains(
            "--bins asks for 5,000 bins, but the reads give only",
            sandbox.Shell("bwtbin bin out/reads.bwtbin -o many --bins 5000 --work-table many/w.tsv").Succeeded().Errors,
            StringComparison.Ordinal
        );

    [Fact]
    public void UnmatchedReadsCanBeLeftOut() =>
        Assert.Equal(
            "query_1_R1.fq\nquery_1_R2.fq\n",
            sandbox
                .Shell(
                    """
                    bwtbin search out/reads.bwtbin --query <(head -n 4 R1.fq) --reads hits.tsv > /dev/null
                    bwtbin extract hits.tsv --index out/reads.bwtbin -o hits --skip-unmatched; ls hits
                    """
                )
                .Succeeded()
                .Output
        );

    [Fact]
    public void TheGcOfTheGenomeIsThatOfItsFile()
    {
        var letters = string.Concat(
            sandbox.Read("out/genomes/bin_1.fa").Split('\n').Where(line => line is [not '>', ..])
        );
        var row = sandbox.Shell("cat out/summary.tsv").Rows[0];
        Assert.Equal(
            (double)letters.Count(letter => letter is 'C' or 'G') / letters.Length,
            double.Parse(row[13], null),
            1e-4
        );
        Assert.Equal("11", row[14]);
    }

    public sealed class Run : IDisposable
    {
        public Run()
        {
            Community.Write(Sandbox);
            Community.Write(Sandbox, "other_", sample: 1, firstDepth: 8, secondDepth: 7);
            Sandbox.Write("p.faa", $">p\n{new Families(1).Random(100)}\n");
            Sandbox.Shell($"{Bin} -o out; bwtbin bin -1 other_R1.fq -2 other_R2.fq -o other").Succeeded();
        }

        internal Sandbox Sandbox { get; } = new();

        public void Dispose() => Sandbox.Dispose();
    }
}
