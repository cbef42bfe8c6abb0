using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Bwtbin.Tests.Cli;

public sealed partial class MemoryCapTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public MemoryCapTests() => Directory.CreateDirectory(sandbox["tmp"]);

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void AnIndexIsBuiltAndMergedInLessThanItWouldTake()
    {
        var random = new Families(1, isNucleotide: true);
        sandbox.Write("reads.fa", Sandbox.Fasta(Enumerable.Range(0, 900_000).Select(_ => random.Random(50))));
        foreach (var job in new[] { "index reads.fa", "merge plain plain --shards" })
        {
            var (plain, capped, cap) = RunAtItsNeed(job, "-o capped", job.StartsWith('i') ? "-o plain" : "-o twice");
            Assert.InRange(cap, capped, plain);
            sandbox.Shell($"cmp capped {(job.StartsWith('i') ? "plain" : "twice")}").Succeeded();
        }
    }

    [Theory]
    [InlineData("components reads.bwtbin -k 25")]
    [InlineData("components compact -k 2 --max-size 50")]
    [InlineData("filter reads.bwtbin")]
    [InlineData("sweep compact -k 9:40:10")]
    [InlineData("bin reads.bwtbin --cami")]
    [InlineData("bin -1 R1.fq -2 R2.fq --write-reads --gzip")]
    [InlineData("bin reads.bwtbin --method kmeans")]
    [InlineData("search reads.bwtbin --query R1.fq --by-sample")]
    [InlineData("cluster R1.fq")]
    [InlineData("cluster R1.fq --algorithm clusterize")]
    public void TheAmountThatARefusalNamesGivesTheSameBytes(string job)
    {
        Community.Write(sandbox);
        sandbox
            .Shell(
                "mkdir plain capped; bwtbin index -1 R1.fq -2 R2.fq; "
                    + "bwtbin merge reads.bwtbin --layout compact -o compact"
            )
            .Succeeded();
        var (_, peak, cap) = RunAtItsNeed(job, "-o capped/result", "-o plain/result");
        Assert.InRange(peak, 1, cap);
        sandbox.Shell("diff -r -x run.json plain capped").Succeeded();
    }

    /// <summary>Every read of the circle overlaps every other, and those of the array do so in many ways.</summary>
    [Fact]
    public void DeepLongReadsAndRepeatsKeepToTheAmount()
    {
        var letters = new Families(1, isNucleotide: true);
        var array = string.Concat(Enumerable.Repeat(letters.Random(171), 150)) + letters.Random(8000);
        var reads = new LongLibrary(1, 0.03) { HasAdapters = true }.Of(
            (letters.Random(5400), 700, true),
            (letters.Mutate(array, 0.02), 40, true)
        );
        sandbox.Write("reads.fa", Sandbox.Fasta(reads.Select(read => read.Letters)));
        sandbox.Shell("bwtbin index reads.fa").Succeeded();
        var (_, peak, cap) = RunAtItsNeed("bin reads.bwtbin", "-o capped", "-o plain");
        Assert.InRange(peak, 1, cap);
        sandbox
            .Shell("diff -r -x run.json plain capped && grep -q 'length=5400 .*circular=true' plain/genomes/*")
            .Succeeded();
        sandbox.Shell("bwtbin bin reads.bwtbin -o cached && diff -r -x run.json plain cached").Succeeded();
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void StrainsInBothKindsOfReadsKeepToTheAmountOfInfo(int threads)
    {
        var letters = new Families(2, isNucleotide: true);
        var first = letters.Random(100_000);
        (string, double, bool)[] strains = [(first, 20, true), (letters.Mutate(first, 0.01), 14, true)];
        var pairs = Seeded.PairsOf(strains);
        sandbox.Write("long.fa", Sandbox.Fasta(new LongLibrary(1, 0.02).Of(strains).Select(read => read.Letters)));
        sandbox.Write("1.fa", Sandbox.Fasta(pairs.Select(pair => pair.First)));
        sandbox.Write("2.fa", Sandbox.Fasta(pairs.Select(pair => pair.Second)));
        var info = sandbox.Shell("bwtbin index -1 1.fa -2 2.fa long.fa -o reads; bwtbin info reads --json").Succeeded();
        sandbox
            .Shell(
                $"""
                bwtbin bin reads -o capped -t {threads} --max-memory {JsonNode.Parse(info.Output)!["memory_mib"]![
                    "bin"
                ]}M
                bwtbin bin reads -o plain; diff -r -x run.json plain capped; test -s plain/strains/bin_1_strain_2.fa
                """
            )
            .Succeeded();
    }

    [Fact]
    public void AQueryGivesTheSameWithLessThanItsIndexResident()
    {
        sandbox.Write("reads.fa", Sandbox.Fasta(ReadCase.Large(1, reads: 300_000).Reads));
        var need = JsonNode.Parse(sandbox.Shell("bwtbin index reads.fa; bwtbin info --json").Succeeded().Output)![
            "memory_mib"
        ]!["components"]!;
        var indexMebibytes = new FileInfo(sandbox["reads.bwtbin"]).Length >> 20;

        // Without the second thread, which gets as much as the index, and without a third of the index.
        var cap = (long)need - indexMebibytes - (indexMebibytes / 3);
        var paged = sandbox.Shell($"bwtbin components -k 21 --max-memory {cap}M").Succeeded();
        Assert.Contains(
            $"does not stay in memory under this cap, which is slow. It would with {need}M",
            paged.Errors,
            StringComparison.Ordinal
        );
        Assert.Equal(sandbox.Shell("bwtbin components -k 21").Succeeded().Output, paged.Output);
    }

    [Fact]
    public void InfoGivesWhatEachCommandWouldAskFor()
    {
        Community.Write(sandbox);
        var needs = JsonNode.Parse(
            sandbox.Shell("bwtbin index -1 R1.fq -2 R2.fq; bwtbin info --json").Succeeded().Output
        )!["memory_mib"]!;
        string[] jobs =
        [
            "index -1 R1.fq -2 R2.fq",
            "merge reads.bwtbin -o x",
            "components -k 9",
            "filter",
            "sweep -k 9",
            "spectrum -k 9",
            "bin -o x",
            "check",
            "search --query R1.fq",
        ];
        Assert.All(jobs, job =>
            sandbox.Shell($"bwtbin {job} --max-memory 50M").Failed(1, $"needs {needs[job.Split(' ')[0]]}M")
        );
        Assert.Equal(["R1.fq", "R2.fq", "reads.bwtbin", "tmp", "truth.tsv"], sandbox.Entries);
    }

    [Fact]
    public void WithoutACapTheMachinesMemoryIsOne()
    {
        Community.Write(sandbox);
        sandbox
            .Shell("DOTNET_GCTotalPhysicalMemory=4000000 bwtbin index R1.fq")
            .Failed(1, "this machine or container allows 57M");
    }

    [Theory]
    [InlineData("--tmp-dir nowhere", 1, "no such folder")]
    [InlineData("--tmp-dir /proc", 1, "read-only")]
    [InlineData("--max-memory lots", 2, "320M or 8G")]
    public void ABadFolderOrSizeFailsAtOnce(string option, int exitCode, string complaint) =>
        sandbox.Shell($"bwtbin index - {option}").Failed(exitCode, complaint);

    [Theory]
    [InlineData("INT", 130)]
    [InlineData("KILL", 137)]
    public void TemporaryFilesGoHoweverTheRunEnds(string signal, int exitCode)
    {
        using var process = sandbox.Start(
            "exec env --default-signal=INT bwtbin index - -o /dev/null --max-memory 100M --tmp-dir tmp"
        );
        var reads = Sandbox.Fasta(Enumerable.Repeat(new string('A', 1000), 1000));
        for (var megabytes = 0; megabytes < 30; megabytes++)
        {
            process.StandardInput.Write(reads);
        }

        var open = Directory.GetFiles($"/proc/{process.Id}/fd").Select(link => new FileInfo(link).LinkTarget);
        Assert.Contains(open, path => path?.StartsWith(sandbox["tmp"], StringComparison.Ordinal) == true);
        Process.Start("bash", ["-c", $"kill -{signal} {process.Id}"]).WaitForExit();
        Assert.Equal(exitCode, PublishedProgram.Finish(process).ExitCode);
        Assert.Equal(["tmp"], sandbox.Entries);
    }

    [GeneratedRegex(@"(?<=needs )\d+(?=M)|(?<=peak memory )[\d,]+")]
    private static partial Regex Amount();

    private static long AmountIn(Result result) =>
        long.Parse(Amount().Match(result.Errors).Value.Replace(",", "", StringComparison.Ordinal), null);

    /// <summary>
    /// The peaks without a cap and under the least one, and that cap, in bytes.
    /// The capped run comes first, and so finds no cache.
    /// </summary>
    private (long Plain, long Capped, long Cap) RunAtItsNeed(string job, string cappedOutput, string plainOutput)
    {
        var refusal = sandbox.Shell($"bwtbin {job} {cappedOutput} --max-memory 1M");
        refusal.Failed(1, "more than --max-memory allows");
        var capped = sandbox
            .Shell($"bwtbin {job} {cappedOutput} --max-memory {AmountIn(refusal)}M --tmp-dir tmp -t 8")
            .Succeeded();
        Assert.Empty(Directory.GetFileSystemEntries(sandbox["tmp"]));
        var plain = sandbox.Shell($"rm -f *.graph *.forest; bwtbin {job} {plainOutput}").Succeeded();
        return (AmountIn(plain) * 1_000_000, AmountIn(capped) * 1_000_000, AmountIn(refusal) << 20);
    }
}
