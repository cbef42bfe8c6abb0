using System.Diagnostics;

namespace Bwtbin.Tests.Cli;

public sealed class FailureTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public FailureTests() => sandbox.Write("reads.fq", Sandbox.Fastq(ReadCase.Large(10, reads: 50).Reads));

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void AnInternalErrorLeavesItsTraceInTheFirstFolderThatTakesIt()
    {
        var error = Assert.Throws<ArgumentOutOfRangeException>(() => new List<int>(-1));
        var message = Bwtbin.Cli.Terminal.ErrorReport.Leave(error, [sandbox["missing"], sandbox.Folder]);
        var name = Assert.Single(sandbox.Entries, entry => entry.StartsWith("bwtbin-error-", StringComparison.Ordinal));
        Assert.Contains(sandbox[name], message, StringComparison.Ordinal);
        Assert.Contains(error.StackTrace!, sandbox.Read(name), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("true", "nowhere.fq", "nowhere.fq does not exist")]
    [InlineData("touch x.fq", "x.fq", "x.fq is empty")]
    [InlineData("mkdir x", "x", "x is a folder")]
    [InlineData("echo hello > x.fq", "x.fq", "x.fq, record 1 (line 1): this is not FASTA or FASTQ")]
    [InlineData("head -c -9 reads.fq > x.fq", "x.fq", "x.fq, record 50 (line 200): the file ends inside this record")]
    [InlineData("sed '8s/I//' reads.fq > x.fq", "x.fq", "x.fq, record 2")]
    [InlineData("sed '6s/^./!/' reads.fq > x.fq", "x.fq", "x.fq, record 2 (line 6): '!' is not a nucleotide")]
    [InlineData("gzip -c reads.fq | head -c -1 > x.gz", "x.gz", "cut short")]
    [InlineData("head -n 8 reads.fq > x.fq", "-1 reads.fq -2 x.fq", "x.fq ends after 2 reads, but reads.fq has more")]
    [InlineData("head -n 8 reads.fq > x.fq", "-1 x.fq -2 reads.fq", "x.fq ends after 2 reads, but reads.fq has more")]
    [InlineData("head -n 4 reads.fq > x.fq", "--interleaved x.fq --any-mate-names", "an odd number")]
    [InlineData("true", "--interleaved reads.fq", "50 of the 50 reads of reads.fq have no mate")]
    [InlineData("touch x.fq y.fq", "x.fq y.fq", "x.fq is empty, and so are the other files")]
    [InlineData("touch x.fq", "-1 x.fq -2 reads.fq", "x.fq ends after 0 reads")]
    [InlineData("ln reads.fq x.fq", "-1 reads.fq -2 x.fq", "are the same reads")]
    [InlineData("cat reads.fq reads.fq > x.fq", "-1 x.fq -2 <(cat x.fq)", "are the same reads")]
    [InlineData("sed 5,8d reads.fq > x.fq", "-1 reads.fq -2 x.fq --any-mate-names", "would pair strangers")]
    public void BadReadsLeaveAnEarlierOutputAlone(string setup, string input, string complaint)
    {
        sandbox.Shell($"{setup}; echo earlier > out").Succeeded();
        var before = sandbox.Entries;
        sandbox.Shell($"bwtbin index {input} -o out").Failed(1, complaint);
        sandbox.Shell($"bwtbin bin {input} -o folder").Failed(1, complaint);
        Assert.Equal(before, sandbox.Entries);
        Assert.Equal("earlier\n", sandbox.Read("out"));
    }

    [Theory]
    [InlineData("components -k 0", "-k takes")]
    [InlineData("components -k abc", "-k takes")]
    [InlineData("components -k 99999999999", "-k takes")]
    [InlineData("components", "-k")]
    [InlineData("sweep -k 50:20", "first:last:step")]
    [InlineData("filter --min-count 0", "--min-count takes")]
    [InlineData("components -k 5 -t 0", "--threads takes")]
    [InlineData("components -k 5 --join-mate", "Did you mean '--join-mates'?")]
    [InlineData("compnents", "Did you mean 'components'?")]
    [InlineData("index", "name the reads")]
    [InlineData("index -1 reads.fq", "-2")]
    [InlineData("index reads.fq --layout tiny", "fast or compact")]
    [InlineData("info", "no *.bwtbin file")]
    public void BadUsageExitsWithTwo(string arguments, string complaint) =>
        sandbox.Shell($"bwtbin {arguments}").Failed(2, complaint);

    [Fact]
    public void SeveralIndexesAreListed() =>
        sandbox.Shell("touch a.bwtbin b.bwtbin; bwtbin info").Failed(2, "a.bwtbin, b.bwtbin");

    [Fact]
    public void ADamagedIndexIsNamed()
    {
        sandbox
            .Shell(
                "bwtbin index reads.fq -q; "
                    + "printf XXXX | dd of=reads.bwtbin bs=1 seek=2000 conv=notrunc status=none; "
                    + "bwtbin components -k 9"
            )
            .Failed(1, "reads.bwtbin is damaged");
        sandbox.Shell("bwtbin check").Failed(1, "reads.bwtbin is damaged");
        sandbox.Shell("bwtbin info reads.fq").Failed(1, "reads.fq is not a bwtbin index");
    }

    [Theory]
    [InlineData("bwtbin index reads.fq -o ./reads.fq")]
    [InlineData("ln -s . here; bwtbin index reads.fq -o here/reads.fq")]
    [InlineData("ln -s reads.fq link; bwtbin index link -o reads.fq")]
    [InlineData("bwtbin index reads.fq -q; bwtbin components -k 9 -o reads.bwtbin")]
    public void AnOutputNeverReplacesAnInput(string script)
    {
        var before = sandbox.Read("reads.fq");
        sandbox.Shell(script).Failed(1, "would replace the input");
        Assert.Equal(before, sandbox.Read("reads.fq"));
    }

    [Theory]
    [InlineData("index /dev/stdin -o out")]
    [InlineData("bin /dev/stdin -o out")]
    public void AnInterruptLeavesNothingBehind(string arguments)
    {
        var process = sandbox.Start($"exec env --default-signal=INT bwtbin {arguments}");
        Assert.True(
            SpinWait.SpinUntil(
                () => sandbox.Entries.Any(name => name.EndsWith(".partial", StringComparison.Ordinal)),
                TimeSpan.FromMinutes(1)
            )
        );
        Process.Start("bash", ["-c", $"kill -INT {process.Id}"]).WaitForExit();
        PublishedProgram.Finish(process).Failed(130, "interrupted");
        Assert.Equal(["reads.fq"], sandbox.Entries);
    }
}
