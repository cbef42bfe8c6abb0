using System.Buffers;
using System.Text;

namespace Bwtbin.Cli.Terminal;

/// <summary>One read's row of a table, while its cells are added.</summary>
internal readonly struct ReadRow(ArrayBufferWriter<byte> text)
{
    private const int LongestCell = 12;
    private const int Thousand = 1000;

    /// <summary>Adds a tab and a number.</summary>
    public void Cell(int number)
    {
        var room = text.GetSpan(LongestCell);
        room[0] = (byte)'\t';
        number.TryFormat(room[1..], out var written);
        text.Advance(1 + written);
    }

    /// <summary>
    /// Adds a tab and a number from 0 to 1, with three decimals. It is looked up, since formatting a float for every
    /// read would take longer than the rest of the table.
    /// </summary>
    public void FractionCell(float fraction) => Write(Fractions.Cells[(int)Math.Round((double)fraction * Thousand)]);

    public void Write(ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(text.GetSpan(bytes.Length));
        text.Advance(bytes.Length);
    }

    /// <summary>Only the tables that have fractions pay for these.</summary>
    private static class Fractions
    {
        public static readonly byte[][] Cells =
        [
            .. Enumerable
                .Range(0, Thousand + 1)
                .Select(step => Encoding.UTF8.GetBytes($"\t{(double)step / Thousand:F3}")),
        ];
    }
}
