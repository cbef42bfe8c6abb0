using System.Text.Json.Nodes;

namespace Bwtbin.Tests.Cli;

public sealed class BinTests : IDisposable
{
    private const string Bin = "bwtbin bin -1 R1.fq -2 R2.fq -o out";

    private readonly Sandbox sandbox = new();

    public BinTests() => Community.Write(sandbox);

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("")]
    [InlineData("--method kmeans --bins 2")]
    public void ReadsBecomeBinsThatNoSettingOfTheMachineChanges(string method)
    {
        var score = JsonNode.Parse(
            sandbox
                .Shell($"{Bin} {method} -t 1; bwtbin evaluate out/bins.tsv --truth truth.tsv --json")
                .Succeeded()
                .Output
        )!;
        Assert.InRange((double)score["f1"]!, 0.97, 1);
        Assert.Equal(2, (int)JsonNode.Parse(sandbox.Read("out/run.json"))!["chosen"]!["bins"]!);
        Assert.Matches(
            @"\Aread\tbin\tconfidence\tstrain\ns0r0/1\t[12]\t[01]\.\d{3}\t0\ns0r0/2\t",
            sandbox.Read("out/bins.tsv")
        );
        sandbox
            .Shell(
                $"""
                bwtbin index -1 R1.fq -2 R2.fq --layout compact
                DOTNET_EnableHWIntrinsic=0 '{PublishedProgram.OnDotNet}' bin {method} -t 3 -o other
                bwtbin bin {method} -o again
                for file in bins.tsv summary.tsv abundance.tsv depth.tsv graph.gfa unbinned.fa genomes; do
                    diff -r out/$file other/$file
                    diff -r out/$file again/$file
                done
                """
            )
            .Succeeded();
    }

    [Fact]
    public void ARerunKeepsTheIndexJustWhileItsInputsAreUnchanged()
    {
        Assert.False(IsReused(Bin));
        Assert.True(IsReused($"touch R1.fq; {Bin} --seed 2"));
        Assert.True((bool)JsonNode.Parse(sandbox.Read("out/run.json"))!["chosen"]!["graph_reused"]!);
        Assert.False(IsReused($"cp -p R2.fq old; sed -i '2y/ACGT/CATG/' R2.fq; touch -r old R2.fq; {Bin}"));
        Assert.False(IsReused($"printf XXXX | dd of=out/reads.bwtbin bs=1 seek=99999 conv=notrunc; {Bin}"));
        Assert.False(IsReused("bwtbin bin R1.fq R2.fq -o out"));

        bool IsReused(string script) =>
            sandbox.Shell(script).Succeeded().Errors.Contains("is used again", StringComparison.Ordinal);
    }

    [Fact]
    public void ASheetAsASpreadsheetSavesItGivesAbundanceBySample()
    {
        Community.Write(sandbox, "study/b_", sample: 1, firstDepth: 3, secondDepth: 20);
        sandbox.Write(
            "study/sheet.csv",
            "\uFEFFMy study;;\r\n;;\r\nR2;Sample Name;r1\r\n../R2.fq;\"=1+1;\"\"x\"\"\";../R1.fq\r\n\r\n"
                + "b_R2.fq;\"../<script>\tb\";b_R1.fq\r\n"
        );
        var rows = sandbox
            .Shell("bwtbin bin --samples study/sheet.csv -o out --cami; cat out/abundance.tsv")
            .Succeeded()
            .Rows;
        Assert.Equal(["'=1+1;\"x\"", "../<script> b", "'=1+1;\"x\"", "../<script> b"], rows.Select(row => row[1]));
        Assert.All(rows.Zip([9, 20, 14, 3]), row =>
            Assert.InRange(double.Parse(row.First[3], null) / row.Second, 0.85, 1.15)
        );
        Assert.Contains("../&lt;script&gt; b", sandbox.Read("out/report.html"), StringComparison.Ordinal);
        Assert.Equal(2, sandbox.Read("out/bins.cami").Split("@Version:0.9.1\n@SampleID:").Length - 1);
    }

    [Fact]
    public void CamiNamesAreMadeSafeForAmber()
    {
        var result = sandbox
            .Shell($"sed -i '1s/.*/@@a#b/; 5s/.*/@same/; 9s/.*/@same/' R1.fq R2.fq; {Bin} --cami")
            .Succeeded();
        Assert.Matches(
            @"\A@Version:0.9.1\n@SampleID:sample\n\n@@SEQUENCEID\tBINID\n"
                + @"%40a%23b/1\t\d\n%40a%23b/2\t\d\nsame/1\t\d\nsame/2\t\d\nsame/1.5\t\d\nsame/2.6\t\d\ns0r3/1\t",
            sandbox.Read("out/bins.cami")
        );
        Assert.Contains("6 reads are renamed", result.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void TheCamiFileHasNoEmptyBlockAndOnlyValidIds()
    {
        sandbox.Write("lone.fa", ">a\nN\n");
        sandbox.Write("sheet.csv", "blank,lone.fa\ngut 1-é,R1.fq,R2.fq\n");
        var result = sandbox.Shell(
            $"""
            bwtbin bin --samples sheet.csv --cami -o two
            {Bin} --cami --sample day_1
            bwtbin bin out/reads.bwtbin --cami --sample day.2 -o again
            grep -h SampleID two/bins.cami out/bins.cami again/bins.cami
            """
        );
        Assert.Equal("@SampleID:gut_1__\n@SampleID:day_1\n@SampleID:day.2\n", result.Succeeded().Output);
        Assert.Contains("leaves out blank", result.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void EvaluateCountsAbsentReadsAsUnbinned()
    {
        sandbox.Write(
            "truth.csv",
            "Truth of the mock\n\nSpecies,READ\n\"E. coli, K-12\",a\n\"E. coli, K-12\",b\n=x,c\n"
        );
        sandbox.Write("bins.tsv", "a/1\tfirst\na/2\tfirst\nc/1\tfirst\nc/2\t0\n");
        Assert.Equal(
            ["precision 0.666667 all", "sensitivity 0.5 all", "completeness 0.5 E. coli, K-12", "purity 0.333333 '=x"],
            sandbox
                .Shell("bwtbin evaluate bins.tsv --truth truth.csv")
                .Succeeded()
                .Rows.Where((_, row) => row is 0 or 1 or 7 or 10)
                .Select(row => string.Join(' ', row))
        );
    }

    [Fact]
    public void ARareSpeciesCountsOnlyAgainstThePrecision()
    {
        sandbox.Write("truth.tsv", "a\tcommon\nb\tcommon\nc\tcommon\nd\trare:x\ne\trare:x\nf\trare:y\n");
        sandbox.Write("bins.tsv", "a\t1\nb\t1\nc\t1\nd\t1\ne\t0\nf\t2\n");
        var rows = sandbox.Shell("bwtbin evaluate bins.tsv --truth truth.tsv").Succeeded().Rows;
        Assert.Equal(
            ["precision 0.8", "sensitivity 1", "recovered_species 0"],
            rows.Where((_, row) => row is 0 or 1 or 6).Select(row => $"{row[0]} {row[1]}")
        );
    }

    [Fact]
    public void ExtractedFilesHoldEveryReadOnceAndUntouched()
    {
        sandbox
            .Shell(
                $"""
                {Bin} --write-reads --gzip
                records() {"{"} paste - - - - | sort; {"}"}
                cmp <(cat R1.fq R2.fq | records) <(cat out/reads/*.gz | gzip -d | records)
                bwtbin extract out -o plain
                cmp <(gzip -d < out/reads/bin_1_R2.fq.gz) plain/bin_1_R2.fq
                cmp <(awk 'NR % 4 == 1' plain/bin_1_R1.fq | tr 1 2) <(awk 'NR % 4 == 1' plain/bin_1_R2.fq | tr 1 2)
                bwtbin filter out/reads.bwtbin --min-count 15 -o kept.tsv
                bwtbin extract kept.tsv --index out/reads.bwtbin -o plain --fasta
                """
            )
            .Succeeded();
        Assert.Equal(
            ["filtered_R1.fa", "filtered_R2.fa", "kept_R1.fa", "kept_R2.fa"],
            Directory.GetFiles(sandbox["plain"]).Select(Path.GetFileName).Order()
        );
        sandbox
            .Shell("sed -i '4s/^./~/' R2.fq; bwtbin extract out -o plain")
            .Failed(1, "has changed since it was indexed");
        sandbox
            .Shell("sed '6y/ACGT/CATG/' R2.fq 2> /dev/null | bwtbin extract out -1 R1.fq -2 - -o plain")
            .Failed(1, "record 2 differs");
        sandbox.Shell("bwtbin extract out --fasta -o .").Failed(1, "would replace");
    }

    [Fact]
    public void TenThousandGroupsNeedFewOpenFiles()
    {
        var random = new Families(1, isNucleotide: true);
        sandbox.Write("many.fa", Sandbox.Fasta(Enumerable.Range(0, 10_000).Select(_ => random.Random(40))));
        sandbox
            .Shell(
                "bwtbin index many.fa; bwtbin components -k 30 -o c.tsv; ulimit -n 256; "
                    + "bwtbin extract c.tsv -o parts; cmp <(cat parts/* | sort) <(sort many.fa)"
            )
            .Succeeded();
        Assert.Equal(10_000, Directory.GetFiles(sandbox["parts"]).Length);
    }

    [Theory]
    [InlineData("bwtbin index R1.fq R2.fq -o x", 0, "look like R1 and R2")]
    [InlineData(
        "paste -d '\\n' <(paste - - - - < R1.fq) <(paste - - - - < R2.fq) | tr '\\t' '\\n' | bwtbin index -",
        0,
        "standard input looks interleaved"
    )]
    [InlineData("bwtbin index -1 <(gzip -c R1.fq) -2 <(sed 9,12d R2.fq)", 1, "out of step at pair 3: 's0r2/1'")]
    [InlineData("bwtbin index -1 R1.fq,R1.fq -2 <(tr s t < R2.fq) -2 R2.fq --any-mate-names", 0, "12,268 reads")]
    [InlineData("(echo '>a'; tr '\\0' A < /dev/zero) | bwtbin index -", 1, "longer than the limit")]
    [InlineData("bwtbin index /dev/zero", 1, "not FASTA or FASTQ")]
    [InlineData("bwtbin index R1.fq -o /dev/full", 1, "The disk is full")]
    [InlineData("ulimit -f 100; DOTNET_EnableWriteXorExecute=0 bwtbin index R1.fq", 1, "larger than the file system")]
    [InlineData("ulimit -f 0; DOTNET_EnableWriteXorExecute=0 bwtbin --help > help", 1, "larger than the file system")]
    [InlineData("bwtbin bin R1.fq -o /proc/out", 1, "cannot make the folder")]
    [InlineData("bwtbin index R1.fq -o /proc/out", 1, "read-only")]
    [InlineData("bwtbin index R1.fq -q; bwtbin repeats -l 12 -q | head -n 1 >&2", 0, ">repeat1 ")]
    public void AnAwkwardPathGetsAClearMessage(string script, int exitCode, string word)
    {
        var result = sandbox.Shell(script);
        Assert.Contains(word, result.Errors, StringComparison.Ordinal);
        Assert.Equal(exitCode, result.ExitCode);
    }

    [Fact]
    public void AKilledRunHarmsNothingAndIsCleanedUp()
    {
        sandbox.Shell($"{Bin} --write-reads; cp -r out before").Succeeded();
        var process = sandbox.Start("exec bwtbin bin - -o out --write-reads");
        Assert.True(
            SpinWait.SpinUntil(
                () => sandbox.Entries.Any(name => name.Contains("inputs.json.", StringComparison.Ordinal)),
                TimeSpan.FromMinutes(1)
            )
        );
        sandbox.Shell(Bin).Failed(1, "another run is writing");
        process.Kill();
        PublishedProgram.Finish(process);
        sandbox
            .Shell(
                "diff -r -x '.*' before out; for delay in 0.3 0.6 0.9; "
                    + $"do timeout -s KILL $delay {Bin} --write-reads || true; cmp before/bins.tsv out/bins.tsv; "
                    + "done"
            )
            .Succeeded();
        sandbox.Shell($"{Bin} --write-reads; diff -r -x run.json before out").Succeeded();
    }
}
