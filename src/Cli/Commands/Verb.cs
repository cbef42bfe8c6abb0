using System.CommandLine;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Terminal;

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
    private readonly MemoryOptions memory = new();

    protected Verb(string name, string description, params string[] examples)
        : base(name, description)
    {
        Examples = examples;
        threads.Aliases.Add("-t");
        SetAction(parsed =>
        {
            var call = new Invocation(
                parsed,
                memory.Read(parsed) with
                {
                    Threads = parsed.GetValue(threads),
                },
                parsed.GetValue(quiet)
            );
            if (Execute(call) is { } counts)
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

    /// <summary>The same, for a command that keeps to a cap on memory.</summary>
    protected void TakesWithMemoryCap(params IEnumerable<Option> options) => Takes(options.Concat(memory.All));

    /// <summary>Does the work, and returns the counts for the closing line if there is to be one.</summary>
    protected abstract string? Execute(Invocation call);
}
