using System.CommandLine;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Options;

/// <summary>The options that cap a command's memory.</summary>
internal sealed class MemoryOptions
{
    private const string TempFolderName = "--tmp-dir";

    private readonly Option<long?> cap = Numbers.Bytes(
        "--max-memory",
        "The most memory to use, as in 320M or 8G. The result is the same. "
            + "[default: nine tenths of the machine's or its container's memory]"
    );

    private readonly Option<string?> tempFolder = new(TempFolderName)
    {
        Description =
            "The folder for temporary files. [default: TMPDIR if that is set; otherwise /tmp, or for "
            + "bin its output folder]",
        HelpName = "DIR",
    };

    public IEnumerable<Option> All => [cap, tempFolder];

    /// <summary>
    /// For a command that always writes large temporary files. The system's folder is often small, or lies in memory.
    /// </summary>
    public static void PreferTempFolder(string folder, Invocation call)
    {
        if (!call.Has(TempFolderName) && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("TMPDIR")))
        {
            call.UseTempFolder(folder);
        }
    }

    public RunContext Read(ParseResult parsed) =>
        new()
        {
            MaxMemory = parsed.GetValue(cap) ?? RunContext.MachineMemory,
            HeapPlanned = parsed.GetValue(cap) is null ? _ => HeapLimit.Collect() : HeapLimit.CollectAndLimit,
            TempFolder = parsed.GetValue(tempFolder) is { } folder ? Writable(folder) : Path.GetTempPath(),
        };

    // A folder that cannot be used should fail now, and not after an hour.
    private static string Writable(string folder)
    {
        var path = FilePaths.Unambiguous(folder);
        try
        {
            File.Create(Path.Combine(path, $"bwtbin-{Guid.NewGuid():N}.tmp"), 1, FileOptions.DeleteOnClose).Dispose();
            return path;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            var cause = Directory.Exists(path) ? "it is read-only or full" : "there is no such folder";
            throw new IOException(
                $"cannot write temporary files in {folder}: {cause}. Name another folder with --tmp-dir.",
                error
            );
        }
    }
}
