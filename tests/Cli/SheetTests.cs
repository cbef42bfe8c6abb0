using System.Text;
using Bwtbin.Cli.Sheets;

namespace Bwtbin.Tests.Cli;

public sealed class SheetTests : IDisposable
{
    private readonly Sandbox sandbox = new();
    private readonly List<string> warnings = [];

    public void Dispose() => sandbox.Dispose();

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

    [Fact]
    public void ACodePageIsReadAsLatinOneWithOneWarning()
    {
        var path = sandbox.Write("t", Encoding.Latin1.GetBytes("a\tE. coli\nb\tE.\u00A0coli\nc\tcafé\n"));
        Assert.Equal(["E. coli", "café"], LabelTable.Read(path, warnings.Add).Labels);
        Assert.Contains("line 2 is not UTF-8", Assert.Single(warnings), StringComparison.Ordinal);
    }
}
