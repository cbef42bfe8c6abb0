using System.Text;

namespace Bwtbin.Index.Input;

/// <summary>
/// Opens the files that users name, with errors in their terms. What a file is, its content tells, never its name.
/// </summary>
internal static class InputFile
{
    /// <summary>The path that stands for standard input.</summary>
    public const string StandardInput = "-";

    private const int LongestMagic = 4;

    public static FileStream Open(string path)
    {
        if (Directory.Exists(path))
        {
            throw new InvalidInputException($"{path} is a folder. Name a file in it.");
        }

        try
        {
            return new FileStream(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete,
                bufferSize: 0
            );
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InvalidInputException($"{path} does not exist. Check the path.", error);
        }
    }

    public static string NameOf(string path) => path == StandardInput ? "standard input" : path;

    /// <summary>The lines of a file or a pipe, unpacked, and as UTF-8 if it is UTF-16.</summary>
    public static LineReader OpenLines(string path)
    {
        var content = new PeekedStream(path == StandardInput ? Console.OpenStandardInput() : Open(path));
        try
        {
            while (UnpackedStream.Of(content) is { } unpacked)
            {
                content = new PeekedStream(unpacked);
            }

            return new LineReader(AsText(content, NameOf(path)), NameOf(path));
        }
        catch (Exception error) when (error is InvalidDataException or InvalidInputException)
        {
            content.Dispose();
            throw error as InvalidInputException
                ?? new InvalidInputException($"{NameOf(path)}, at its first record: {error.Message}", error);
        }
    }

    private static Stream AsText(PeekedStream content, string name) =>
        content.Peek(LongestMagic) switch
        {
            [(byte)'B', (byte)'A', (byte)'M', 1, ..]
            or [(byte)'C', (byte)'R', (byte)'A', (byte)'M', ..]
            or [(byte)'@', (byte)'H', (byte)'D', (byte)'\t', ..] => throw new InvalidInputException(
                $"{name} is a BAM, CRAM or SAM file. Convert it with 'samtools fastq' first."
            ),
            [(byte)'P', (byte)'K', 3, 4, ..] => throw new InvalidInputException(
                $"{name} is a zip archive or a workbook. Unpack it, or save the sheet as CSV."
            ),
            [(byte)'B', (byte)'W', (byte)'T', (byte)'B', ..] => throw new InvalidInputException(
                $"{name} is an index, where text is needed. To join indexes, use 'bwtbin merge'."
            ),
            [0xFF, 0xFE, ..] or [> 0, 0, > 0, 0, ..] => Encoding.CreateTranscodingStream(
                content,
                Encoding.Unicode,
                Encoding.UTF8
            ),
            [0xFE, 0xFF, ..] or [0, > 0, 0, > 0, ..] => Encoding.CreateTranscodingStream(
                content,
                Encoding.BigEndianUnicode,
                Encoding.UTF8
            ),
            _ => content,
        };
}
