using System.IO.Compression;

namespace Bwtbin.Index.Sequences;

/// <summary>Opens the files that users name, with errors in their terms.</summary>
internal static class InputFile
{
    private const string StrictGzipSwitch = "System.IO.Compression.UseStrictValidation";

    // Without it, GZipStream takes a truncated file for a whole one.
    static InputFile() => AppContext.SetSwitch(StrictGzipSwitch, true);

    private static ReadOnlySpan<byte> GzipMagic => [0x1F, 0x8B];

    public static FileStream Open(string path)
    {
        if (Directory.Exists(path))
        {
            throw new InvalidInputException($"{path} is a folder. Name a file in it.");
        }

        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, bufferSize: 0);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InvalidInputException($"{path} does not exist. Check the path.", error);
        }
    }

    /// <summary>The lines of a file that is plain or gzip, told by its content. It may be a pipe.</summary>
    public static LineReader OpenLines(string path)
    {
        var content = new PeekedStream(Open(path), GzipMagic.Length);
        return new LineReader(content.Head.SequenceEqual(GzipMagic) ? new GZipStream(content, CompressionMode.Decompress) : content, path);
    }
}
