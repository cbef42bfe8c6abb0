namespace Bwtbin.Index.Tables;

/// <summary>A row of a table, with its cells trimmed and unquoted.</summary>
internal readonly record struct SheetRow(long Line, List<string> Cells)
{
    /// <summary>The first cell with text, or −1.</summary>
    public int Margin => Cells.FindIndex(cell => cell.Length > 0);

    /// <summary>Whether it has text in one cell at most, as a title has.</summary>
    public bool HasOneCell => Margin == Cells.FindLastIndex(cell => cell.Length > 0);
}

/// <summary>
/// Reads tables as programs and spreadsheets save them: split at tabs, commas or semicolons, and maybe quoted.
/// </summary>
internal static class SheetReader
{
    private const int LinesToInspect = 20;
    private const int MaxLinesPerRow = 10;
    private const char Quote = '"';

    // In order of preference: a name with a comma is common in a table split at tabs, and the reverse is not.
    private static readonly char[] Delimiters = ['\t', ';', ',', ' '];

    private enum Quotes
    {
        Closed,
        Open,
        Stray,
    }

    /// <summary>The rows that have any text.</summary>
    public static IEnumerable<SheetRow> Rows(string path, Action<string> warn)
    {
        using var lines = new SheetLines(path, warn);
        var head = Enumerable.Range(0, LinesToInspect).Select(lines.Peek).OfType<string>().ToList();
        var filled = head.Count(line => line.Any(char.IsLetterOrDigit));
        var delimiter = Delimiters.MaxBy(candidate =>
            2 * head.Count(line => !new SheetRow(0, Split(line, candidate, out _)).HasOneCell) >= filled
        );
        while (lines.Peek(0) is not null)
        {
            var row = new SheetRow(lines.Number, TakeRow(lines, delimiter));
            if (row.Margin >= 0)
            {
                yield return row;
            }
        }
    }

    /// <summary>
    /// A quoted cell may run over a few lines, which it has spaces for.
    /// A quote that does not close by then is plain text.
    /// </summary>
    private static List<string> TakeRow(SheetLines lines, char delimiter)
    {
        var text = lines.Peek(0)!;
        var cells = Split(text, delimiter, out var quotes);
        var taken = 1;
        for (var more = 1; quotes == Quotes.Open && more < MaxLinesPerRow && lines.Peek(more) is { } next; more++)
        {
            var longer = Split(text = $"{text} {next}", delimiter, out quotes);
            (cells, taken) = quotes == Quotes.Closed ? (longer, more + 1) : (cells, taken);
        }

        lines.Skip(taken);
        return cells;
    }

    private static List<string> Split(ReadOnlySpan<char> line, char delimiter, out Quotes quotes)
    {
        quotes = Quotes.Closed;
        var cells = new List<string>();
        while (true)
        {
            var text = line.TrimStart(' ');
            var closing = text is [Quote, ..] ? ClosingQuote(text) : 0;
            var found = text[closing..].IndexOf(delimiter);
            var end = found >= 0 ? closing + found : text.Length;
            var cell = text[..end].Trim();
            var isQuoted = closing > 0 && closing == cell.Length - 1;
            quotes =
                text is [Quote, ..] && !isQuoted && quotes == Quotes.Closed
                    ? (closing == 0 ? Quotes.Open : Quotes.Stray)
                    : quotes;
            cells.Add(
                isQuoted
                    ? cell[1..^1].Trim().ToString().Replace("\"\"", "\"", StringComparison.Ordinal)
                    : cell.ToString()
            );
            if (end == text.Length)
            {
                return cells;
            }

            line = text[(end + 1)..];
        }
    }

    /// <summary>Where a quoted cell ends, or 0 if it never does and so is plain text.</summary>
    private static int ClosingQuote(ReadOnlySpan<char> text)
    {
        for (var i = 1; i < text.Length; i++)
        {
            if (text[i] == Quote && (++i == text.Length || text[i] != Quote))
            {
                return i - 1;
            }
        }

        return 0;
    }
}
