using System.Text;
using Bwtbin.Index;
using Bwtbin.Index.Input;

namespace Bwtbin.Cli.Tables;

/// <summary>A row of a table, with its cells trimmed and unquoted.</summary>
internal readonly record struct SheetRow(long Line, List<string> Cells);

/// <summary>Reads tables as programs and spreadsheets save them: split at tabs, commas or semicolons, and maybe quoted.</summary>
internal static class SheetReader
{
    private const int LinesToJudge = 20;
    private const char Quote = '"';

    // In order of preference: a name with a comma is common in a table split at tabs, and the reverse is not.
    private static readonly char[] Delimiters = ['\t', ';', ',', ' '];

    /// <summary>The rows that have two or more cells with text. That leaves out empty rows and titles.</summary>
    public static IEnumerable<SheetRow> Rows(string path)
    {
        using var reader = InputFile.OpenLines(path);
        var head = new List<string>();
        while (head.Count < LinesToJudge && Next(reader, path) is { } line)
        {
            head.Add(line);
        }

        var delimiter = Delimiters.MaxBy(candidate => 2 * head.Count(line => IsRow(Split(line, candidate))) >= head.Count(line => line.Any(char.IsLetterOrDigit)));
        for (long number = 1; (number <= head.Count ? head[(int)number - 1] : Next(reader, path)) is { } line; number++)
        {
            if (Split(line, delimiter) is var cells && IsRow(cells))
            {
                yield return new SheetRow(number, cells);
            }
        }
    }

    private static bool IsRow(List<string> cells) => cells.FindIndex(cell => cell.Length > 0) != cells.FindLastIndex(cell => cell.Length > 0);

    private static string? Next(LineReader reader, string path)
    {
        try
        {
            return !reader.TryRead(out var line) ? null
                : reader.IsPartial ? throw new InvalidInputException($"{path}, line {reader.LineNumber:N0}: the line is longer than {Limits.HeaderLength:N0} bytes. Check that this is a table.")
                : (System.Text.Unicode.Utf8.IsValid(line) ? Encoding.UTF8 : Encoding.Latin1).GetString(line);
        }
        catch (InvalidDataException error)
        {
            throw new InvalidInputException($"{path} is cut short or damaged. Copy it again.", error);
        }
    }

    private static List<string> Split(ReadOnlySpan<char> line, char delimiter)
    {
        var cells = new List<string>();
        while (true)
        {
            var text = line.TrimStart(' ');
            var closing = text is [Quote, ..] ? ClosingQuote(text) : 0;
            var end = text[closing..].IndexOf(delimiter) is var found and >= 0 ? closing + found : text.Length;
            var cell = text[..end].Trim();
            cells.Add(closing > 0 && closing == cell.Length - 1 ? cell[1..^1].Trim().ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : cell.ToString());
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
