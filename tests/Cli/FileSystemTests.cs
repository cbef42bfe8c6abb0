namespace Bwtbin.Tests.Cli;

/// <summary>Links, descriptors, and the habits of a cluster's file system.</summary>
public sealed class FileSystemTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public FileSystemTests() => sandbox.Write("reads.fq", Sandbox.Fastq(ReadCase.Large(10, reads: 50).Reads));

    public void Dispose() => sandbox.Dispose();

    [NeedsFact("cc")]
    public void ALateWriteErrorKeepsEveryEarlierOutput()
    {
        (string Command, string FaultyPath)[] jobs =
        [
            ("index reads.fq -o out/index", ".index."),
            ("components -k 9 -o out/table", ".table."),
            ("bin reads.bwtbin -o out/bins", ".run.json."),
            ("extract out/table --fasta -o out/parts", "component_1."),
            ("cluster reads.fq -o out/c", "rep_seq"),
        ];
        var all = string.Concat(jobs.Select(job => $"bwtbin {job.Command}; "));
        sandbox
            .Shell(
                $"mkdir out; bwtbin index reads.fq; {all}"
                    + "for f in $(find out -type f); do echo >> $f; done; cp -r out before"
            )
            .Succeeded();
        foreach (var call in new[] { "fsync", "close" })
        {
            Assert.All(jobs, job =>
                sandbox.Shell($"{With(call, job.FaultyPath)} bwtbin {job.Command} -q").Failed(1, "quota")
            );
        }

        sandbox.Shell("diff -r before out").Succeeded();
        sandbox
            .Shell($"{With("close", "table")} bwtbin spectrum -k 9 -q > table")
            .Failed(1, "stdout", "quota");
        sandbox.Shell($"{With("close", "log")} bwtbin info -o /dev/fd/3 3> log").Failed(1, "quota");
    }

    [NeedsFact("cc")]
    public void WithoutLocksALiveRunKeepsItsFilesAndItsFolder()
    {
        var noLocks = With("flock", "");
        Assert.All(
            [
                ("index - -o x", "index reads.fq -o x", 0),
                ("bin - -o y --write-reads", "bin reads.fq -o y --write-reads", 1),
            ],
            job =>
            {
                var live = sandbox.Start($"{noLocks} bwtbin {job.Item1}");
                Assert.True(SpinWait.SpinUntil(() => Partials.Length > 0, TimeSpan.FromMinutes(1)));
                Assert.Equal(job.Item3, sandbox.Shell($"{noLocks} bwtbin {job.Item2}").ExitCode);
                live.StandardInput.Write(sandbox.Read("reads.fq"));
                live.StandardInput.Close();
                PublishedProgram.Finish(live).Succeeded();
            }
        );
    }

    [Fact]
    public void AnotherMachinesUnfinishedFileIsNamedAndKept()
    {
        const string Theirs = ".x.bwtbin-0123456789abcdef-4000000-77-1.partial";
        var result = sandbox.Shell($"touch {Theirs}; bwtbin index reads.fq -o x").Succeeded();
        Assert.Contains($"{Theirs} is another run's", result.Errors, StringComparison.Ordinal);
        Assert.Equal([Theirs], Partials);
    }

    [Theory]
    [InlineData("/dev/stdout", ">>")]
    [InlineData("/dev/stdout", ">")]
    [InlineData("/dev/stderr", "2>>")]
    [InlineData("/dev/fd/7", "7>")]
    [InlineData("/proc/self/fd/7", "7>>")]
    public void ADescriptorIsWrittenThrough(string path, string redirection)
    {
        var descriptor = char.IsDigit(redirection[0]) ? redirection[0] : '1';
        var table = sandbox.Shell("bwtbin index reads.fq; bwtbin spectrum -k 9").Succeeded().Output;
        sandbox
            .Shell(
                $"(echo a >&{descriptor}; bwtbin spectrum -k 9 -q -o {path}; echo b >&{descriptor}) {redirection} log"
            )
            .Succeeded();
        Assert.Equal($"a\n{table}b\n", sandbox.Read("log"));
    }

    [Fact]
    public void TheRuntimesOwnDescriptorIsNoOutput() =>
        sandbox.Shell("bwtbin index reads.fq -o /dev/fd/4 4>&-").Failed(1, "not open");

    [Fact]
    public void TwoDotsAfterALinkLeadWhereTheyDoForCat()
    {
        sandbox.Write("real/reads.fq", Sandbox.Fastq(["GATTACA"]));
        sandbox.Write("real/sheets/s.csv", "a,../reads.fq\n");
        sandbox
            .Shell(
                """
                ln -s real/sheets link; ln -s ../kept real/sheets/target; mkdir real/tmp
                bwtbin index real/reads.fq --sample a -o right
                bwtbin index --samples link/s.csv -o link/target --tmp-dir link/../tmp
                bwtbin index link/../reads.fq --sample a -o link/../index
                cmp right real/kept; cmp right real/index
                bwtbin bin link/../index -o link/../bins --write-reads
                bwtbin extract link/../bins --index link/../index link/../reads.fq -o link/../parts
                cmp real/reads.fq real/parts/unbinned.fq
                bwtbin cluster link/../reads.fq -o link/../c; grep -q GATTACA real/c_rep_seq.fasta
                """
            )
            .Succeeded();
        Assert.Equal(
            ["link", "reads.fq", "real", "right"],
            Directory.GetFileSystemEntries(sandbox.Folder).Select(Path.GetFileName).Order()
        );
        sandbox.Shell("bwtbin index real/reads.fq -o link/../reads.fq").Failed(1, "would replace the input");
        sandbox.Shell("bwtbin index nowhere/../reads.fq").Failed(1, "no folder");
    }

    private string[] Partials =>
        Array.FindAll(sandbox.Entries, name => name.EndsWith(".partial", StringComparison.Ordinal));

    /// <summary>The start of a command line on which one system call goes wrong.</summary>
    private string With(string call, string faultyPath)
    {
        var source = Path.Combine(PublishedProgram.Repository, "tests", "Data", "faulty-file-system.c");
        sandbox.Shell($"test -e faults.so || cc -shared -fPIC -o faults.so '{source}'").Succeeded();
        return $"FAULT={call} FAULTY_PATH={faultyPath} LD_PRELOAD=$PWD/faults.so";
    }
}
