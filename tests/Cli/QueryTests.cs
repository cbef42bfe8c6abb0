namespace Bwtbin.Tests.Cli;

/// <summary>Queries as users have them: short, aligned, oddly named, or of a host.</summary>
public sealed class QueryTests : IDisposable
{
    private readonly Sandbox sandbox = new();
    private readonly Families letters = new(8, isNucleotide: true);
    private readonly string gene;

    public QueryTests()
    {
        gene = letters.Random(100);
        sandbox.Write("reads.fa", $">=whole\n{gene}\n>part\n{gene[..35]}{letters.Random(65)}\n");
        sandbox.Shell("bwtbin index reads.fa").Succeeded();
    }

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData(22, 31, "are shorter than k = 31")]
    [InlineData(100, 101, "above the length of the longest read")]
    public void WhereItCannotLookItSaysSo(int length, int k, string warning)
    {
        sandbox.Write("query.fa", $">q\n{gene[..length]}{(k > length + 9 ? "" : "ACGT")}\n");
        var result = sandbox.Shell($"bwtbin search --query query.fa -k {k}").Succeeded();
        Assert.Equal("NA", Assert.Single(result.Rows)[5]);
        Assert.Contains(warning, result.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void GapsAreDroppedAndNamesStayText()
    {
        var aligned = string.Join("-.", gene.Chunk(20).Select(part => new string(part)));
        string[] headers = ["=1+1", "@SUM(1)", "\"16S", " spaced name", ""];
        sandbox.Write("queries/a.fa", string.Concat(headers.Select(header => $">{header}\n{aligned}\n")));
        var rows = sandbox.Shell("bwtbin search --query queries --max-memory 200M").Succeeded().Rows;
        Assert.Equal(["'=1+1", "'@SUM(1)", "'\"16S", "spaced", "record_5"], rows.Select(row => row[0]));
        Assert.All(rows, row => Assert.Equal(["70", "70"], row[1..3]));
    }

    [Theory]
    [InlineData("", "1")]
    [InlineData("--min-read-share 0.07", "1")]
    [InlineData("--min-read-share 0.2", "0")]
    public void AReadNeedsItsShareOfKmersToBeLabelled(string option, string label)
    {
        sandbox.Write("host.fa", $">host\n{gene}\n");
        var result = sandbox.Shell($"bwtbin search --query host.fa --reads hits.tsv {option} -o table; cat hits.tsv");
        Assert.Equal([("=whole", "1"), ("part", label)], result.Succeeded().Rows.Select(row => (row[0], row[1])));
        Assert.Contains("1 reads have names, such as =whole,", result.Errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(">a\nACGT>b\nACGT\n", "a line break is missing before a header")]
    [InlineData("@a\nACGT\n+\nIIII@b\nACGT\n+\nIIII\n", "a line break is missing before a header")]
    [InlineData("@SQ\tSN:r\tLN:9\n", "this is a SAM file")]
    [InlineData("a\t4\t*\t0\t0\t*\t*\t0\t0\tACGT\tIIII\n", "this is a SAM file")]
    public void AFaultyFileGetsTheRightAdvice(string text, string advice)
    {
        sandbox.Write("query", text);
        sandbox.Shell("bwtbin search --query query").Failed(1, advice);
    }
}
