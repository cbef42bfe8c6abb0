using Bwtbin.Cli;

namespace Bwtbin.Tests.Cli;

public sealed class CommandTests : IDisposable
{
    private static readonly ReadCase Sample = ReadCase.Large(9, reads: 400) with { Pairs = 0 };

    private readonly Sandbox sandbox = new();

    public CommandTests() => sandbox.Write("reads.fa", Sandbox.Fasta(Sample.Reads));

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void OneIndexAnswersForEveryK()
    {
        Assert.Matches(@"400 reads .* s, peak memory", sandbox.Shell("bwtbin index reads.fa").Succeeded().Errors);
        Assert.Equal(["reads.bwtbin", "reads.fa"], sandbox.Entries);
        Assert.All([5, 21, 999], k =>
            Assert.Equal(ComponentTable(k), sandbox.Shell($"bwtbin components -k {k}").Succeeded().Output)
        );
        Assert.Equal(
            Table("kept", Naive.Filter(Sample.Reads, 16, 4).Select(kept => kept ? 1 : 0)),
            sandbox.Shell("bwtbin filter -k 16 --min-count 4").Succeeded().Output
        );
        Assert.Contains("reads\t400\n", sandbox.Shell("bwtbin info").Succeeded().Output, StringComparison.Ordinal);
    }

    [Fact]
    public void LayoutThreadsAndInstructionsChangeNoByte()
    {
        const string Queries =
            "for c in 'components -k 17' 'components -k 9 --max-size 9' 'filter' 'sweep -k 9:40:3' "
            + "'spectrum -k 8' 'repeats -l 30'; do bwtbin $c x.bwtbin -t $T; done";
        var plain = sandbox
            .Shell($"T=1; bwtbin index reads.fa -o x.bwtbin -t 1; cp x.bwtbin first; {Queries}")
            .Succeeded()
            .Output;
        Assert.Equal(
            plain,
            sandbox
                .Shell(
                    $"bwtbin() {{ DOTNET_EnableHWIntrinsic=0 '{PublishedProgram.OnDotNet}' \"$@\"; }}; "
                        + "T=3; rm *.forest; "
                        + $"bwtbin index reads.fa -o x.bwtbin -t 3; cmp x.bwtbin first; {Queries}"
                )
                .Succeeded()
                .Output
        );
        Assert.Equal(
            plain,
            sandbox.Shell($"T=2; bwtbin index reads.fa -o x.bwtbin --layout compact; {Queries}").Succeeded().Output
        );
    }

    [Fact]
    public void TheWorkTableHasEachStageAndReplacesNoInput()
    {
        var rows = sandbox.Shell("bwtbin index reads.fa -t 4 --work-table -").Succeeded().Rows;
        Assert.Contains(rows, row => row[0] == "building the BWT");
        var all = Assert.Single(rows, row => row[0] == "all")[1..].Select(double.Parse).ToArray();
        var (work, serial, span, estimate) = (all[0], all[1], all[2], all[3]);
        Assert.True(0 < serial && span <= estimate && estimate <= work, string.Join(' ', all));
        sandbox.Shell("bwtbin index reads.fa -q --work-table reads.fa").Failed(1, "would replace the input");
    }

    [Fact]
    public void MatesAlternateAndUnpairedReadsFollow()
    {
        sandbox.Write("R1.fq.gz", Sandbox.Gzip(Sandbox.Fastq(["AAAA", "CCCC"], "/1")));
        sandbox.Write("R2.fq", Sandbox.Fastq(["ACAC", "AGAG"], "/2"));
        sandbox.Write("both.fq", ">p/1\nATAT\n>p/2\nCGCG\n");
        sandbox.Write("lone.fa", ">a\nTTTT\n>b\nGATC\n");
        Assert.Equal(
            "read\tcomponent\nr0/1\t1\nr0/2\t1\nr1/1\t2\nr1/2\t2\np/1\t3\np/2\t3\na\t1\nb\t4\n",
            sandbox
                .Shell(
                    "bwtbin index lone.fa -1 R1.fq.gz -2 R2.fq --interleaved both.fq; "
                        + "bwtbin components -k 4 --join-mates"
                )
                .Succeeded()
                .Output
        );
        Assert.Contains(
            "pairs\t1\n",
            sandbox.Shell("bwtbin index both.fq --interleaved; bwtbin info both.bwtbin").Succeeded().Output,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("true", true)]
    [InlineData("truncate -s -1 *.forest", false)]
    [InlineData("printf XXXX | dd of=reads.bwtbin.forest bs=1 seek=300 conv=notrunc", false)]
    [InlineData(
        "head -n 20 reads.fa > other.fa; bwtbin index other.fa -o o; bwtbin sweep o -k 9; "
            + "mv o.forest reads.bwtbin.forest",
        false
    )]
    [InlineData("rm *.forest; mkdir reads.bwtbin.forest; bwtbin sweep -k 21", false)]
    public void AForestIsUsedOnlyIfItIsSound(string mishap, bool isUsed)
    {
        sandbox.Shell($"bwtbin index reads.fa; bwtbin sweep -k 21,31; {mishap}").Succeeded();
        var result = sandbox.Shell("bwtbin components -k 25").Succeeded();
        Assert.Equal(
            (ComponentTable(25), isUsed),
            (result.Output, result.Errors.Contains("from the forest", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void ASweepIsScoredAgainstATruth()
    {
        sandbox.Write("reads.fa", ">a/1\nAAAAC\n>a/2\nAAAAG\n>b\nCTTTT\n>c\nGGGGG\n");
        sandbox.Write("truth.tsv", "a\tx\nb\ty\nc\ty\n");
        Assert.Equal(
            "k\tcomponents\tlargest\tsingletons\tn50\tshare_200\tprecision\tsensitivity\n"
                + "4\t2\t3\t1\t3\t0.000000\t0.750000\t0.750000\n6\t4\t1\t4\t1\t0.000000\t1.000000\t0.500000\n",
            sandbox.Shell("bwtbin index reads.fa; bwtbin sweep -k 6,4 --truth truth.tsv").Succeeded().Output
        );
    }

    [Fact]
    public void FilterCountsTheReadsKeptForEachPairOfValues()
    {
        var grid = sandbox.Shell("bwtbin index reads.fa; bwtbin filter -k 12,20 --min-count 2:5:3").Succeeded().Rows;
        Assert.Equal(["12 2", "12 5", "20 2", "20 5"], grid.Select(row => $"{row[0]} {row[1]}"));
        Assert.Equal($"{Naive.Filter(Sample.Reads, 20, 5).Count(isKept => isKept)}", grid[3][2]);
    }

    [Fact]
    public void FilterWritesTheIndexesOfBothParts()
    {
        var kept = Naive.Filter(Sample.Reads, 20, 5);
        var records = Sample
            .Reads.Select((letters, read) => $">r{read} comment\n{letters}\n")
            .Zip(kept)
            .ToLookup(record => record.Second, record => record.First);
        sandbox.Write("kept.fa", string.Concat(records[true]));
        sandbox.Write("rest.fa", string.Concat(records[false]));
        sandbox.Shell("bwtbin index reads.fa").Succeeded();
        sandbox
            .Shell(
                "bwtbin filter -k 20 --min-count 5 --kept-index k --rest-index r; bwtbin index kept.fa; "
                    + "bwtbin index rest.fa; cmp k kept.bwtbin; cmp r rest.bwtbin"
            )
            .Succeeded();
    }

    [Fact]
    public void MergedIndexesAreSamplesOfOne()
    {
        sandbox
            .Shell(
                "head -n 300 reads.fa > a.fa; tail -n +301 reads.fa > b.fa; bwtbin index a.fa; "
                    + "bwtbin index b.fa --layout compact; bwtbin merge a.bwtbin b.bwtbin -o c; bwtbin check c"
            )
            .Succeeded();
        Assert.Equal(ComponentTable(19), sandbox.Shell("bwtbin components c -k 19").Succeeded().Output);
        Assert.Contains(
            "samples\t2\nsample:a\t150\nsample:b\t250\n",
            sandbox.Shell("bwtbin info c").Succeeded().Output,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void AutoSaysWhichKItChoseAndWhy()
    {
        var result = sandbox.Shell("bwtbin index reads.fa -q; bwtbin components -k auto:9:11").Succeeded();
        Assert.StartsWith("bwtbin: k = 11: the largest", result.Errors, StringComparison.Ordinal);
        Assert.Equal(ComponentTable(11), result.Output);
    }

    [Fact]
    public void EveryCommandHasHelpWithAnExample()
    {
        Assert.Matches(@"\A\d+\.\d+\.\d+\n\z", sandbox.Shell("bwtbin --version").Succeeded().Output);
        Assert.All(Program.Root().Subcommands, command =>
            Assert.Matches(
                $"Examples:\n  .*bwtbin {command.Name}",
                sandbox.Shell($"bwtbin {command.Name} --help").Succeeded().Output
            )
        );
    }

    private static string ComponentTable(int k) => Table("component", Naive.Components(Sample with { K = k }));

    private static string Table(string column, IEnumerable<int> values) =>
        $"read\t{column}\n" + string.Concat(values.Select((value, read) => $"r{read}\t{value}\n"));
}
