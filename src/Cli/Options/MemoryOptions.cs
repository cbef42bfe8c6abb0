using System.CommandLine;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;

namespace Bwtbin.Cli.Options;

/// <summary>The options that cap a command's memory.</summary>
internal sealed class MemoryOptions
{
    private readonly Option<long?> cap = Numbers.Bytes(
        "--max-memory",
        "Stay within this, as in 320M or 8G. The result is the same. "
            + "[default: what the machine or its container allows]"
    );

    private readonly Option<string?> tempFolder = new("--tmp-dir")
    {
        Description = "The folder for what does not fit in memory. [default: the system's, from TMPDIR]",
        HelpName = "DIR",
    };

    public IEnumerable<Option> All => [cap, tempFolder];

    public MemoryBudget Read(ParseResult parsed)
    {
        var budget = parsed.GetValue(cap) is { } bytes
            ? new MemoryBudget { Cap = Math.Min(bytes, MemoryBudget.Endless) }
            : MemoryBudget.OfMachine();
        if (parsed.GetValue(tempFolder) is not { } folder)
        {
            return budget;
        }

        // A folder that cannot be used should fail now, and not after an hour.
        new TempFile(folder).Dispose();
        return budget with { TempFolder = folder };
    }
}
