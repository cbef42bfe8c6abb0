using System.Text;
using System.Text.Unicode;
using Bwtbin.Index.Input;

namespace Bwtbin.Index.Tables;

/// <summary>The lines of a table as text, with a look ahead.</summary>
internal sealed class SheetLines(string path, Action<string> warn) : IDisposable
{
    private readonly LineReader reader = InputFile.OpenLines(path);
    private readonly List<string> ahead = [];
    private bool hasWarned;

    /// <summary>The number of the next line, from 1.</summary>
    public long Number { get; private set; } = 1;

    /// <summary>The line after so many more, or null if the table ends before it.</summary>
    public string? Peek(int skipped)
    {
        while (ahead.Count <= skipped && Read() is { } line)
        {
            ahead.Add(line);
        }

        return skipped < ahead.Count ? ahead[skipped] : null;
    }

    public void Skip(int lines)
    {
        ahead.RemoveRange(0, lines);
        Number += lines;
    }

    /// <summary>The next line that is not empty, or null at the end.</summary>
    public string? Take()
    {
        for (var line = Peek(0); line is not null; line = Peek(0))
        {
            Skip(1);
            if (line.Trim().Length > 0)
            {
                return line;
            }
        }

        return null;
    }

    public void Dispose() => reader.Dispose();

    private string? Read()
    {
        try
        {
            return reader.TryRead(out var line) ? Decode(line) : null;
        }
        catch (InvalidDataException error)
        {
            throw new InvalidInputException($"{path}: {error.Message}", error);
        }
    }

    private string Decode(ReadOnlySpan<byte> line)
    {
        if (reader.IsPartial)
        {
            throw new InvalidInputException(
                $"{path}, line {reader.LineNumber:N0}: the line is longer than {Limits.HeaderLength:N0} "
                    + "bytes. Check that this is a table."
            );
        }

        if (Utf8.IsValid(line))
        {
            return Encoding.UTF8.GetString(line);
        }

        if (!hasWarned)
        {
            hasWarned = true;
            warn(
                $"{path}, line {reader.LineNumber:N0} is not UTF-8, and is read as Latin-1. "
                    + "If names come out wrong, save the table as UTF-8."
            );
        }

        return Encoding.Latin1.GetString(line);
    }
}
