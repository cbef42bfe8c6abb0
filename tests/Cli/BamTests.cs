using System.Text;
using System.Text.Json.Nodes;
using Bwtbin.Binning.Simulation;

namespace Bwtbin.Tests.Cli;

/// <summary>What instruments and aligners write into BAM files.</summary>
public sealed class BamTests : IDisposable
{
    private const int Unaligned = 4;
    private const int FirstMate = 77;
    private const int SecondMate = 141;

    private static readonly SimulatedSpecies[] Pair = [new("a", 40_000, 0.35, 12), new("b", 40_000, 0.65, 6)];

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [NeedsFact("samtools")]
    public void MatesStayInTheirReadGroupAndInStep()
    {
        WriteBam(
            "@RG\tID:a\n@RG\tID:c\n",
            Row("x", FirstMate, "AAAA", "RG:Z:a"),
            Row("x", SecondMate, "CCCC", "RG:Z:c"),
            Row("x", SecondMate, "AAAA", "RG:Z:a", qualities: "*"),
            Row("x", FirstMate, "CCCC", "RG:Z:c")
        );
        var result = sandbox.Shell("bwtbin bin x.bam -o out --write-reads; cd out/reads; ls; paste *").Succeeded();
        Assert.Equal(
            "unbinned_R1.fq\nunbinned_R2.fq\n"
                + "@x\t@x\nAAAA\tAAAA\n+\t+\nIIII\t!!!!\n@x\t@x\nCCCC\tCCCC\n+\t+\nIIII\tIIII\n",
            result.Output
        );
        Assert.Contains("1 reads have no qualities", result.Errors, StringComparison.Ordinal);
    }

    [NeedsFact("samtools")]
    public void LostBasesAreNeverPassedOverInSilence()
    {
        const string Reference = "@SQ\tSN:r\tLN:200000\n";
        var cigar = "5H" + string.Concat(Enumerable.Repeat("1M1I", 40_000));
        WriteBam(
            Reference,
            $"long\t0\tr\t1\t9\t{cigar}\t*\t0\t0\t{new string('A', 80_000)}\t*",
            Row("none", Unaligned, "*", qualities: "*")
        );
        var errors = sandbox.Shell("bwtbin index x.bam; mv x.bam first.bam").Succeeded().Errors;
        Assert.Contains("lacks some of the bases of 1 reads", errors, StringComparison.Ordinal);
        Assert.Contains("1 records of x.bam have no sequence", errors, StringComparison.Ordinal);

        WriteBam(Reference, "long\t0\tr\t1\t9\t4M5H\t*\t0\t0\tACGT\t*", Row("none", Unaligned, "GG"));
        errors = sandbox.Shell("bwtbin index -1 first.bam -2 x.bam").Succeeded().Errors;
        Assert.Equal(2, errors.Split("lacks some of the bases").Length - 1);
    }

    [NeedsFact("samtools")]
    public void ReadGroupsOfDifferentSamplesAreSamplesWhateverTheirOrder()
    {
        var reads = Molecules().Index().OrderBy(read => read.Item.Letters[..9], StringComparer.Ordinal).ToList();
        WriteBam(
            "@RG\tID:1\tSM:low\n@RG\tID:2\tSM:high\n@RG\tID:3\tSM:low\n",
            [
                .. reads.Select(read =>
                    Row(
                        $"r{read.Index}",
                        Unaligned,
                        read.Item.Letters,
                        $"RG:Z:{(read.Item.Species == 1 ? 2 : 1 + (2 * (read.Index % 2)))}"
                    )
                ),
            ]
        );
        var rows = sandbox.Shell("bwtbin bin x.bam -o out --cami; cat out/abundance.tsv").Succeeded().Rows;
        Assert.Equal(
            [("1", "high", 0), ("1", "low", 12), ("2", "high", 6), ("2", "low", 0)],
            rows.Select(row => (row[0], row[1], (int)double.Parse(row[3], null))).Order()
        );
        Assert.Equal(
            reads.Select(read => $"r{read.Index}"),
            sandbox.Shell("cat out/bins.tsv").Rows.Select(row => row[0])
        );
        var blocks = sandbox.Read("out/bins.cami").Split("@SampleID:")[1..];
        Assert.Equal(
            [("high", "2"), ("low", "1")],
            blocks
                .Select(block =>
                    (
                        block.Split('\n')[0],
                        Assert.Single(
                            block
                                .Split('\n')
                                .Where(line => line.StartsWith('r'))
                                .Select(line => line.Split('\t')[1])
                                .Distinct()
                        )
                    )
                )
                .Order()
        );
        sandbox
            .Shell(
                """
                for part in 1 2 3; do bwtbin index x.bam --shard $part/3 -o $part.part; done
                bwtbin merge --shards ?.part -o whole; cmp whole out/reads.bwtbin
                """
            )
            .Succeeded();
        var named = JsonNode.Parse(
            sandbox.Shell("bwtbin index x.bam --sample one; bwtbin info --json").Succeeded().Output
        )!;
        Assert.Equal((1, "one"), ((int)named["format"]!, (string)Assert.Single(named["samples"]!.AsArray())!["name"]!));
    }

    [NeedsFact("samtools")]
    public void TheParentsOfADuplexReadAddNoDepth()
    {
        var rows = Molecules()
            .SelectMany(
                (read, i) =>
                    i % 2 == 0
                        ? [Row($"s{i}", Unaligned, read.Letters, "dx:i:0")]
                        : new[]
                        {
                            Row($"t{i}", Unaligned, read.Letters, "dx:i:-1"),
                            Row(
                                $"c{i}",
                                Unaligned,
                                i == 1 ? new string('A', 900) : Naive.ReverseComplement(read.Letters),
                                "dx:i:-1"
                            ),
                            Row($"t{i};c{i}", Unaligned, read.Letters, "dx:i:1"),
                        }
            );
        WriteBam("", [.. rows, Row("lone", Unaligned, "ACGT", "dx:i:-1")]);
        var result = sandbox.Shell("bwtbin bin x.bam -o out; cat out/summary.tsv").Succeeded();
        Assert.Equal([12, 6], result.Rows.Select(row => (int)double.Parse(row[4], null)));
        Assert.Contains("1 reads of x.bam or more are parents", result.Errors, StringComparison.Ordinal);
        Assert.Contains("\nc1\t1\t", sandbox.Read("out/bins.tsv"), StringComparison.Ordinal);
    }

    [Fact]
    public void SubreadsOfOneWellAddNoDepth()
    {
        var subreads = Molecules()
            .SelectMany(
                (read, well) =>
                    Enumerable
                        .Range(0, 1 + (well % 3))
                        .Select(pass => $">m64011_190830/{well}/{pass}_9\n{read.Letters[(10 * pass)..]}\n")
            );
        sandbox.Write("subreads.fa", string.Concat(subreads));
        var rows = sandbox.Shell("bwtbin bin subreads.fa -o out; cat out/summary.tsv").Succeeded().Rows;
        Assert.Equal([12, 6], rows.Select(row => (int)double.Parse(row[4], null)));
        Assert.InRange(double.Parse(sandbox.Shell("cat out/depth.tsv").Rows[0][2], null), 11, 14);
    }

    private static List<(int Species, string Letters)> Molecules() =>
        Binned.Singles(Pair, seed: 2, (2000, 4000), errors: 0.01);

    [NeedsFact("samtools")]
    public void DoradosAliasNamesASampleAndTheRestAreUnclassified()
    {
        WriteBam(
            "@RG\tID:a\tSM:barcode01\tal:gut\n@RG\tID:b\tSM:barcode01\tal:sample\n@RG\tID:c\n",
            [.. "abc".Select(group => Row($"{group}", Unaligned, "ACGTACGGTCAGT", $"RG:Z:{group}"))]
        );
        var header = sandbox.Shell("bwtbin bin x.bam -o out; head -n 1 out/profile.tsv").Succeeded().Output;
        Assert.Equal("bin\treference\tgut\tsample\tunclassified\n", header);
    }

    private static string Row(string name, int flags, string letters, string tags = "", string? qualities = null) =>
        string.Join('\t', name, flags, "*\t0\t0\t*\t*\t0\t0", letters, qualities ?? new('I', letters.Length), tags)
            .TrimEnd();

    private void WriteBam(string header, params string[] rows)
    {
        sandbox.Write("x.sam", Encoding.ASCII.GetBytes($"@HD\tVN:1.6\n{header}{string.Join('\n', rows)}\n"));
        sandbox.Shell("samtools view -b x.sam > x.bam").Succeeded();
    }
}
