namespace Bwtbin.Tests.Cli;

/// <summary>Command lines that were written for MMseqs2.</summary>
public sealed class MmseqsTests : IDisposable
{
    private readonly Sandbox sandbox = new();
    private readonly Families letters = new(6);

    public MmseqsTests()
    {
        string[] ids = ["uce-1_a", "pir|A|S2", "prf|B|S3", "prf||S4"];
        sandbox.Write("a.faa", string.Concat(ids.Select((id, i) => $">{id}\n{letters.Random(90 - i)}\n")));
        sandbox.Write("b.faa", $">b\n{letters.Random(50)}\n");
    }

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void DefaultsThatAreSpelledOutAndNewerOptionsAreTaken() =>
        Assert.Equal(
            "uce-1_a\npir|A|S2\nprf|B|S3\nS4\n",
            sandbox
                .Shell(
                    """
                    bwtbin cluster stdin out tmp --gap-open 11 --gap-extend 1 --realign false --gpu 0 \
                        --mask-n-repeat 0 --cluster-weight-threshold 0.9 --remove-tmp-files true < a.faa
                    cut -f 1 out_cluster.tsv
                    """
                )
                .Succeeded()
                .Output
        );

    [Theory]
    [InlineData("--remove-tmp-files a.faa b.faa out tmp", "--remove-tmp-files would take 'a.faa'")]
    [InlineData("--realign a.faa b.faa out tmp", "--realign")]
    [InlineData("a.faa b.faa result", "b.faa would be the start")]
    [InlineData("a.faa out tmp --gap-open 5", "--gap-open 5")]
    [InlineData("a.faa out tmp --weights b.faa", "--weights")]
    public void NoInputIsDroppedAndNoOptionIgnoredThatMatters(string arguments, string message)
    {
        sandbox.Shell($"bwtbin cluster {arguments}").Failed(2, message);
        Assert.DoesNotContain(sandbox.Entries, entry => entry.Contains("cluster", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("8000", 8000L << 20)]
    [InlineData("8000B", 8000)]
    [InlineData("2G", 2L << 30)]
    public void TheLimitOfASplitIsInMegabytesUnlessItSaysOtherwise(string text, long bytes) =>
        Assert.Equal(
            bytes,
            Bwtbin
                .Cli.Program.Root()
                .Parse(["cluster", "a", "--split-memory-limit", text])
                .GetValue<long?>("--split-memory-limit")
        );

    [Fact]
    public void IsoformsOfGiantProteinsOfRepeatsJoinThem()
    {
        var giants = Enumerable.Range(0, 3).Select(_ =>
        {
            var domains = Enumerable.Range(0, 8).Select(_ => letters.Random(95)).ToList();
            return string.Concat(Enumerable.Range(0, 700).Select(i => letters.Mutate(domains[i % 8], 0.5)));
        }).ToList();
        sandbox.Write("giants.faa", Sandbox.Fasta(giants.Concat(giants.Select(giant => giant.Remove(30_000, 2600)))));
        var clusters = sandbox.Shell("bwtbin cluster giants.faa -o out; sort out_cluster.tsv").Succeeded().Output;
        Assert.Equal("r0\tr0\nr0\tr3\nr1\tr1\nr1\tr4\nr2\tr2\nr2\tr5\n", clusters);
    }
}
