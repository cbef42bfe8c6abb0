using System.CommandLine;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Options;

/// <summary>The options that cap a command's memory.</summary>
internal sealed class MemoryOptions
{
    private readonly Option<long?> cap = Numbers.Bytes(
        "--max-memory",
        "Stay within this, as in 320M or 8G. The result is the same. "
            + "[default: nine tenths of the machine's or its container's memory]"
    );

    private readonly Option<string?> tempFolder = new("--tmp-dir")
    {
        Description = "The folder for what does not fit in memory. [default: the system's, from TMPDIR]",
        HelpName = "DIR",
    };

    public IEnumerable<Option> All => [cap, tempFolder];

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
