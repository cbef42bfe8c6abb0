using Bwtbin.Cli.Terminal;
using Bwtbin.Index.Storage;
using FsCheck.Fluent;

namespace Bwtbin.Tests.Cli;

public sealed class TableWriterTests
{
    private const int Steps = 1 << 24;

    [Fact]
    public void AFractionIsWrittenAsTheLibraryFormatsIt() =>
        Property.Holds(
            Gen.Choose(0, Steps).Select(step => (float)step / Steps).ArrayOf(2000),
            AssertFormatted,
            runs: 10
        );

    /// <summary>The odd sixteenths are the only floats that lie halfway between two thousandths.</summary>
    [Fact]
    public void AFractionOnATieIsRoundedAsTheLibraryRoundsIt() =>
        AssertFormatted([.. Enumerable.Range(0, 17).Select(sixteenths => sixteenths / 16f)]);

    private static void AssertFormatted(float[] fractions)
    {
        using var sandbox = new Sandbox();
        var path = sandbox["table.tsv"];
        using (var table = new TableWriter(new PendingFile(path, CancellationToken.None)))
        {
            Array.ForEach(fractions, table.FractionCell);
            table.Commit();
        }

        Assert.Equal(string.Concat(fractions.Select(fraction => $"\t{fraction:F3}")), File.ReadAllText(path));
    }
}
