using System.Text;
using Bwtbin.Binning.Scoring;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Tables;

namespace Bwtbin.Tests.Cli;

public sealed class SheetTests : IDisposable, IProgress<string>
{
    private readonly Sandbox sandbox = new();
    private readonly List<string> warnings = [];

    public void Dispose() => sandbox.Dispose();

    void IProgress<string>.Report(string value) => warnings.Add(value);

    [Theory]
    [InlineData("a,\"two\r\nlines\",b\nc,d,e\n", "1 a|two lines|b", "3 c|d|e")]
    [InlineData("\"a\tx\nb\ty\n", "1 \"a|x", "2 b|y")]
    [InlineData("\"a\tx\n\"b\ty\n", "1 \"a|x", "2 \"b|y")]
    public void OnlyAQuoteThatClosesItsCellJoinsLines(string text, params string[] rows)
    {
        Assert.Equal(
            rows,
            SheetReader
                .Rows(sandbox.Write("t", text), warnings.Add)
                .Select(row => $"{row.Line} {string.Join('|', row.Cells)}")
        );
        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData(
        "sample,run,group,short_reads_1,short_reads_2,long_reads\nA,1,0,1.fq,2.fq,3.fq\nB,1,0,,,2.fq",
        "A 1 2|A 3|B 2",
        "not used: 'run'."
    )]
    [InlineData("sample,fastq_1,fastq_2,fasta\nA,1.fq,2.fq,\nB,,,3.fq", "A 1 2|B 3")]
    [InlineData("sampleID\tforwardReads\treverseReads\nA\t1.fq\t2.fq", "A 1 2")]
    [InlineData("ID,R1,R2,LongFastQ\nA,1.fq,2.fq,NA", "A 1 2")]
    [InlineData("sample,R1,R2,single\nA,1.fq,2.fq,3.fq", "A 1 2|A 3")]
    [InlineData("sample,reads,mates\nA,1.fq,2.fq", "A 1 2")]
    [InlineData("sample-id\tforward-absolute-filepath\treverse-absolute-filepath\nA\t1.fq\t2.fq", "A 1 2")]
    [InlineData("sample-id\tabsolute-filepath\n#q2:types\tcategorical\nA\t1.fq", "A 1", "line 2")]
    [InlineData("sample-id,absolute-filepath,direction\nA,2.fq,reverse\nB,3.fq,forward\nA,1.fq,forward", "A 1 2|B 3")]
    [InlineData("sample,R1,other\nA,1.fq,2.fq", "A 1", "column 'other', such as 2.fq, are not read")]
    [InlineData("A,1.fq,2.fq,3.fq", "A 1 2", "column 4, such as 3.fq")]
    [InlineData("B,3.fq\nsample,R1\nA,1.fq", "A 1", "line 1 ('B') is not read")]
    [InlineData("sample,R1,R2\nA,1.fq,2.fq\nB,,", "A 1 2", "line 3 ('B') is not read")]
    public void AllOfASheetIsUsedOrNamed(string text, string lanes, params string[] messages)
    {
        Assert.Equal(lanes, LanesOf(text));
        Assert.Equal(messages.Length, warnings.Count);
        Assert.All(messages.Zip(warnings), pair => Assert.Contains(pair.First, pair.Second, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("sample,R1,R2\nA,1.fq,2.fq\nC\t3.fq", "line 3: 'C\t3.fq' is one cell")]
    [InlineData("sample,R1,R2\nA,,2.fq", "no first ones")]
    [InlineData("sample,R1\nA,s3://bucket/1.fq", "is a URL")]
    [InlineData(
        "sample-id,absolute-filepath,direction\nA,1.fq,forward\nA,2.fq,reverse\nA,3.fq,reverse",
        "a reverse file for each forward one"
    )]
    public void ARowWhoseReadsWouldBeLostIsRefused(string text, string complaint) =>
        Assert.Contains(
            complaint,
            Assert.Throws<InvalidInputException>(() => LanesOf(text)).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void AManifestMayNameAVariable() =>
        Assert.Equal(
            sandbox["1.fq"],
            sandbox.Shell("touch 1.fq; echo 'A,$PWD/1.fq' > sheet; bwtbin samples sheet").Succeeded().Rows[0][1]
        );

    [Theory]
    [InlineData("a\t1\na\t1\nb\t1\nc\t2\nd\t2", "a\tX\nb\tX\nc\tY\nd\tY")]
    [InlineData("a/1\t1\na/2\t1\nb\t1\nc/2\t2\nd\t2", "a\tX\nb\tX\nc\tY\nd\tY")]
    [InlineData(
        "S0R0/1\t1\nS0R1/1\t2",
        "#anonymous_read_id\tgenome_id\ttax_id\tread_id\nS0R0/1\tX\t5\tc-7/1\nS0R1/1\tY\t5\tc-9/1"
    )]
    [InlineData("@SampleID:x\n\n@@SEQUENCEID\tBINID\na\t1\n\n@SampleID:y\n\n@@SEQUENCEID\tBINID\nb\t2", "a\tX\nb\tY")]
    public void PerfectBinsScoreOne(string bins, string truth)
    {
        sandbox.Write("bins", bins);
        sandbox.Write("truth", truth);
        Assert.Matches(
            @"\Abwtbin: \d reads of 2 species: F1 1.0000;",
            sandbox.Shell("bwtbin evaluate bins --truth truth").Succeeded().Errors
        );
    }

    [Fact]
    public void RowsWithoutALabelAreCounted()
    {
        Assert.Equal(["X"], LabelTable.Read(sandbox.Write("t", "a\tX\nb\t\nc\tX\nd\n"), warnings.Add).Labels);
        Assert.Contains("2 rows, first in line 2", Assert.Single(warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void ACodePageIsReadAsLatinOneWithOneWarning()
    {
        var path = sandbox.Write("t", Encoding.Latin1.GetBytes("a\tE. coli\nb\tE.\u00A0coli\nc\tcafé\n"));
        Assert.Equal(["E. coli", "café"], LabelTable.Read(path, warnings.Add).Labels);
        Assert.Contains("line 2 is not UTF-8", Assert.Single(warnings), StringComparison.Ordinal);
    }

    private string LanesOf(string sheet)
    {
        Array.ForEach(["1.fq", "2.fq", "3.fq"], name => sandbox.Write(name, ""));
        var lanes = SampleSheet.Read(sandbox.Write("sheet", sheet), new RunContext { Warnings = this, Notes = this });
        return string.Join(
            '|',
            lanes.Select(lane =>
                $"{lane.Sample} {string.Join(' ', lane.Files.Select(Path.GetFileNameWithoutExtension))}"
            )
        );
    }
}
