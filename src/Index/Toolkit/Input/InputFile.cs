using System.Text;
using Bwtbin.Index.Storage;

namespace Bwtbin.Index.Input;

/// <summary>
/// Opens the files that users name, with errors in their terms. What a file is, its content tells, never its name.
/// </summary>
internal static class InputFile
{
    /// <summary>The path that stands for standard input.</summary>
    public const string StandardInput = "-";

    private const int LongestMagic = 4;

    // EWOULDBLOCK, which .NET passes on as the HResult.
    private const int WouldBlock = 11;

    public static FileStream Open(string path)
    {
        var file = FilePaths.Unambiguous(path);
        if (Directory.Exists(file))
        {
            throw new InvalidInputException($"{path} is a folder. Name a file in it.");
        }

        try
        {
            return new FileStream(
                file,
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
        catch (IOException error) when (error.HResult == WouldBlock)
        {
            throw new IOException(
                $"{path} is locked by another program, which may still be writing it. Wait for that.",
                error
            );
        }
    }

    public static string NameOf(string path) => path == StandardInput ? "standard input" : path;

    /// <summary>The lines of a file or a pipe, unpacked, and as UTF-8 if it is UTF-16.</summary>
    public static LineReader OpenLines(string path) => LinesOf(OpenUnpacked(path), path);

    /// <summary>The content of a file or a pipe, however often it was packed.</summary>
    public static PeekedStream OpenUnpacked(string path) =>
        Unpacked(path == StandardInput ? Console.OpenStandardInput() : Open(path), path);

    /// <summary>The same for a file that is open, which it takes over.</summary>
    public static PeekedStream Unpacked(Stream file, string path)
    {
        var content = new PeekedStream(file);
        try
        {
            while (UnpackedStream.IsPacked(content))
            {
                content = new PeekedStream(new UnpackedStream(content));
            }

            return content;
        }
        catch (InvalidDataException error)
        {
            content.Dispose();
            throw new InvalidInputException($"{NameOf(path)}, at its first record: {error.Message}", error);
        }
    }

    /// <summary>The lines of some content, which they take over.</summary>
    public static LineReader LinesOf(PeekedStream content, string path)
    {
        try
        {
            return new LineReader(AsText(content, NameOf(path)), NameOf(path));
        }
        catch (InvalidInputException)
        {
            content.Dispose();
            throw;
        }
    }

    private static Stream AsText(PeekedStream content, string name) =>
        content.Peek(LongestMagic) switch
        {
            [(byte)'B', (byte)'A', (byte)'M', 1, ..] => throw new InvalidInputException(
                $"{name} is a BAM file, where a table is needed."
            ),
            [(byte)'C', (byte)'R', (byte)'A', (byte)'M', ..] or [(byte)'@', (byte)'H', (byte)'D', (byte)'\t', ..] =>
                throw new InvalidInputException(
                    $"{name} is a CRAM or SAM file. Convert it with 'samtools view -b' or 'samtools fastq' first."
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
