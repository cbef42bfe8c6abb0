using System.CommandLine;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Outputs;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index.Execution;

namespace Bwtbin.Cli.Commands;

/// <summary>A command of the program, with the options and the closing line that all have.</summary>
internal abstract class Verb : Command
{
    private const int MaxThreads = 1024;

    private readonly Option<int> threads = Numbers.Count(
        "--threads",
        "The threads to use. They never change the result.",
        Math.Min(MaxThreads, Environment.ProcessorCount),
        max: MaxThreads
    );
    private readonly Option<bool> quiet = new("--quiet", "-q")
    {
        Description = "Print nothing on standard error but errors.",
    };
    private readonly Option<string?> workTable = new("--work-table")
    {
        Description = "Write the CPU time of each stage to this file, and how much of it threads can share.",
        HelpName = "FILE",
    };
    private readonly MemoryOptions memory = new();

    protected Verb(string name, string description, params string[] examples)
        : base(name, description)
    {
        Examples = examples;
        threads.Aliases.Add("-t");
        SetAction(parsed =>
        {
            var account = parsed.GetValue(workTable) is null ? null : new WorkAccount();
            var resources = memory.Read(parsed) with { Threads = parsed.GetValue(threads), Account = account };
            var call = new Invocation(parsed, resources, parsed.GetValue(quiet));
            var startTable = parsed.GetValue(workTable) is { } path ? call.LastTable(path) : null;
            var counts = Execute(call);
            if (startTable is not null)
            {
                using var table = startTable();
                WorkTable.Write(table, account!.Stages());
            }

            if (counts is not null)
            {
                call.Close(counts);
            }
        });
    }

    public IReadOnlyList<string> Examples { get; }

    /// <summary>Lists the command's own options, followed by the common ones.</summary>
    protected void Takes(params IEnumerable<Option> options)
    {
        foreach (var option in options.Append(threads).Append(quiet))
        {
            Add(option);
        }
    }

    /// <summary>The same, for a command that keeps to a cap on memory, and accounts for its work.</summary>
    protected void TakesWithMemoryCap(params IEnumerable<Option> options) =>
        Takes([.. options, .. memory.All, workTable]);

    /// <summary>Does the work, and returns the counts for the closing line if there is to be one.</summary>
    protected abstract string? Execute(Invocation call);
}
