using System.Buffers;
using System.Text;
using Bwtbin.Cli.Terminal;
using FsCheck.Fluent;

namespace Bwtbin.Tests.Cli;

public sealed class ReadRowTests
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
        var text = new ArrayBufferWriter<byte>();
        Array.ForEach(fractions, new ReadRow(text).FractionCell);
        var expected = string.Concat(fractions.Select(fraction => $"\t{fraction:F3}"));
        Assert.Equal(expected, Encoding.UTF8.GetString(text.WrittenSpan));
    }
}
