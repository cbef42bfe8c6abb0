using Bwtbin.Index;
using Bwtbin.Index.Construction;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Reads;

namespace Bwtbin.Tests.Cli;

/// <summary>Lanes, orphans and BAM: which reads come out as mates, and that none is lost.</summary>
public sealed class PairingTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void OrphansStaySingleWhereverABatchEnds(int threads)
    {
        var random = new Random(threads);
        List<(int Pair, int Mate)> reads =
        [
            .. Enumerable.Range(0, 60_000).Where(_ => random.Next(9) > 0).Select(read => (read / 2, 1 + (read % 2))),
        ];
        var path = sandbox.Write("x.fa", string.Concat(reads.Select(read => $">r{read.Pair}/{read.Mate}\nAC\n")));
        using var index = IndexBuilder.Build(
            [ReadSource.Interleaved(path)],
            IndexLayout.Fast,
            new RunContext { Threads = threads }
        );
        Assert.Equal(
            reads.Zip(reads.Skip(1), (read, next) => read.Pair == next.Pair).Append(false),
            index.Catalog.StartsPair
        );
    }

    [Fact]
    public void OrphansAreReportedAndExtractedButNeverPairedByOrder()
    {
        sandbox.Write("x.fa", ">a/1\nA\n>a/2\nC\n>b/1\nG\n>c/1\nT\n>c/2\nAA\n>d/2\nCC\n");
        var result = sandbox.Shell("bwtbin bin --interleaved x.fa -o out; bwtbin extract out -o parts").Succeeded();
        Assert.Contains("2 reads of x.fa have no mate", result.Errors, StringComparison.Ordinal);
        Assert.Equal(">b/1\nG\n>d/2\nCC\n", sandbox.Read("parts/unbinned_single.fa"));
        sandbox.Shell("bwtbin bin --interleaved x.fa --any-mate-names -o out").Failed(1, "Leave out --any-mate-names");
    }

    [Fact]
    public void LanesPairUpAsTheShellExpandsThem()
    {
        foreach (var lane in new[] { "a_1", "a_2" })
        {
            sandbox.Write($"{lane}_R1.fq", Sandbox.Fastq(["ACGT"], $"{lane}/1"));
            sandbox.Write($"{lane}_R2.fq", Sandbox.Fastq(["GGCA"], $"{lane}/2"));
        }

        sandbox.Write("lone.fq", Sandbox.Fastq(["TT"]));
        sandbox
            .Shell(
                """
                bwtbin index -1 a*_R1.fq -2 a*_R2.fq lone.fq -o globbed
                bwtbin index lone.fq -1 a_1_R1.fq,a_2_R1.fq -2 a_1_R2.fq -2 a_2_R2.fq -o listed
                cmp globbed listed
                """
            )
            .Succeeded();
        sandbox.Shell("bwtbin index -1 a*_R1.fq -2 a_1_R2.fq").Failed(2, "-1 names 2 files and -2 names 1");
    }

    [Fact]
    public void AnEmptyLaneOrOneNamedTwiceGetsAWarning()
    {
        sandbox.Write("x.fq", Sandbox.Fastq(["ACGT"]));
        var result = sandbox
            .Shell("touch e1 e2; gzip < e1 > e.gz; bwtbin index -1 e1 -2 e2 x.fq e.gz ./x.fq")
            .Succeeded();
        Assert.All(["e1 is empty", "e.gz is empty", "./x.fq is named twice", " 2 reads "], words =>
            Assert.Contains(words, result.Errors, StringComparison.Ordinal)
        );
    }

    [NeedsFact("samtools")]
    public void AnUnalignedBamGivesWhatItsFastqGives()
    {
        Community.Write(sandbox);
        sandbox
            .Shell(
                """
                sed -i '1~4s|/[12].*||' R1.fq R2.fq
                samtools import -1 R1.fq -2 R2.fq -o reads.bam
                bwtbin bin -1 R1.fq -2 R2.fq -o fastq --write-reads
                bwtbin bin reads.bam -o bam --write-reads
                diff -r -x '*.json' -x '*.html' fastq bam
                """
            )
            .Succeeded();
    }

    [NeedsFact("samtools")]
    public void AnAlignedBamGivesEachReadOnceAsItWasSequenced()
    {
        string[] records =
        [
            "p 147 c 1 9 5M = 9 0 AACGR ABCDE",
            "orphan 65 c 2 9 2M * 0 0 GG FF",
            "p 323 c 3 9 4M = 1 0 * *",
            "long 16 c 4 9 3M * 0 0 ACC * MM:Z:C+m,0;",
            "long 2048 c 5 9 1H2M * 0 0 GT *",
            "p 99 c 9 9 4M = 1 0 TTTG 1234",
            "cut 0 c 9 9 1H1M * 0 0 A 5",
        ];
        sandbox.Write("x.sam", string.Join('\n', records.Prepend("@SQ SN:c LN:99")).Replace(' ', '\t') + '\n');
        var result = sandbox.Shell(
            "samtools view -b x.sam > x.bam; bwtbin bin x.bam -o out --write-reads; cat out/reads/*"
        );
        Assert.Equal(
            "@p TTTG + 1234 @p YCGTT + EDCBA >long GGT @cut A + 5 @orphan GG + FF ",
            result.Succeeded().Output.Replace('\n', ' ')
        );
        Assert.Contains("1 reads of x.bam have no mate", result.Errors, StringComparison.Ordinal);
        Assert.Contains("bases of 1 reads", result.Errors, StringComparison.Ordinal);
        sandbox.Shell("head -c -28 x.bam | bwtbin index -").Failed(1, "cut short");
        sandbox.Shell("gzip -d < x.bam | head -c -3 | bwtbin index -").Failed(1, "cut short");
    }
}
