using System.CommandLine;
using System.CommandLine.Parsing;
using System.Diagnostics;
using Bwtbin.Cli.Outputs;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Input;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Terminal;

/// <summary>What is printed on standard error.</summary>
internal enum Verbosity
{
    Errors,
    Warnings,
    All,
}

/// <summary>One run of one command: its options, its messages, and the files that it reads and writes.</summary>
internal sealed class Invocation : IProgress<string>
{
    private const double BytesPerMegabyte = 1e6;

    private readonly ParseResult parsed;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly List<string> inputs = [];
    private readonly HashSet<string> outputs = [];
    private RunContext whole;
    private Verbosity verbosity;
    private long maxWork = long.MaxValue;
    private bool hasNotedPaging;

    public Invocation(ParseResult parsed, int threads, MemoryBudget memory, bool isQuiet)
    {
        this.parsed = parsed;
        verbosity = isQuiet ? Verbosity.Errors : Verbosity.All;
        Run = whole = new RunContext
        {
            Threads = threads,
            Memory = memory,
            Cancellation = Signals.Interruption,
            Progress = isQuiet || Console.IsErrorRedirected ? null : new StatusLine(),
            Warnings = this,
        };
    }

    /// <summary>How to run the current stage.</summary>
    public RunContext Run { get; private set; }

    /// <summary>Every warning so far, also under --quiet.</summary>
    public List<string> Warnings { get; } = [];

    public double Seconds => clock.Elapsed.TotalSeconds;

    public static double PeakMegabytes => Process.GetCurrentProcess().PeakWorkingSet64 / BytesPerMegabyte;

    /// <summary>The words of the command line, in order.</summary>
    public IReadOnlyList<Token> Words => parsed.Tokens;

    public IReadOnlyList<Token> WordsOf(Symbol optionOrArgument) => parsed.GetResult(optionOrArgument)?.Tokens ?? [];

    public T Get<T>(Option<T> option) => parsed.GetValue(option)!;

    public T Get<T>(Argument<T> argument) => parsed.GetValue(argument)!;

    /// <summary>Whether the user typed an option, rather than leaving it to its default.</summary>
    public bool Has(Option option) => parsed.GetResult(option) is { Implicit: false };

    /// <summary>Starts a stage with its share of the cap, or refuses it.</summary>
    public void Fit(MemoryNeed need)
    {
        Run = need.Fit(whole);
        Run = Run with { Memory = Run.Memory with { Work = Math.Min(Run.Memory.Work, maxWork) } };
        HeapLimit.Apply(Run.Memory);
    }

    /// <summary>The same, for a stage that works on an index.</summary>
    public void Fit(MemoryNeed need, ReadIndex index)
    {
        Fit(need);
        index.Confine(Run);
        if (Run.Memory.Mapped < need.Mapped && !hasNotedPaging)
        {
            hasNotedPaging = true;
            Note(
                "the index does not stay in memory under this cap, which is slow. "
                    + $"It would with {need.Amount.Text}."
            );
        }
    }

    public void UseTempFolder(string folder) =>
        Run = whole = whole with { Memory = whole.Memory with { TempFolder = folder } };

    /// <summary>Keeps the tables that can be built in parts to some bytes at a time.</summary>
    public void LimitWork(long bytes) => maxWork = bytes;

    public void SayNoMoreThan(Verbosity most)
    {
        verbosity = most < verbosity ? most : verbosity;
        Run = whole = whole with { Progress = verbosity == Verbosity.All ? whole.Progress : null };
    }

    public void Note(string message) => Say(Verbosity.All, message);

    public void Warn(string message)
    {
        Warnings.Add(message);
        Say(Verbosity.Warnings, $"warning: {message}");
    }

    void IProgress<string>.Report(string value) => Warn(value);

    /// <summary>Registers a file that no output may replace, and returns the path to open it by.</summary>
    public string Input(string path)
    {
        path = FilePaths.Unambiguous(path);
        inputs.Add(
            path == InputFile.StandardInput && inputs.Contains(path)
                ? throw new UsageException(
                    "standard input can be read only once. For mates in one stream, use --interleaved -."
                )
                : path
        );
        return path;
    }

    /// <summary>Refuses to replace a folder that holds an input.</summary>
    public void CheckReplaceable(string folder)
    {
        if (
            inputs.Find(input =>
                FilePaths
                    .Resolve(input)
                    .StartsWith(FilePaths.Resolve(folder) + Path.DirectorySeparatorChar, StringComparison.Ordinal)
            ) is
            { } replaced
        )
        {
            throw new IOException($"the output {folder} would replace the input {replaced}. Name another with -o.");
        }
    }

    /// <summary>Starts an output file. Call it before the work, so that a bad path fails at once.</summary>
    public PendingFile Output(string path)
    {
        if (
            !FilePaths.IsWrittenThrough(path)
            && inputs.Find(input => FilePaths.Resolve(input) == FilePaths.Resolve(path)) is { } replaced
        )
        {
            throw new IOException($"the output {path} would replace the input {replaced}. Name another with -o.");
        }

        if (!FilePaths.IsWrittenThrough(path) && !outputs.Add(FilePaths.Resolve(path)))
        {
            throw new UsageException($"{path} is named for two outputs. Give each its own file.");
        }

        return new PendingFile(path, Run.Cancellation, warnings: this);
    }

    /// <summary>Starts a table in a file, or on standard output.</summary>
    public TableWriter Table(string? path) => new(path is null or "-" ? null : Output(path));

    /// <summary>Keeps a file that only saves time, and so is no loss if it cannot be written.</summary>
    public void TrySaveCache(string path, Action<string, CancellationToken> save)
    {
        try
        {
            save(FilePaths.IsDevice(path) ? throw new IOException() : path, Run.Cancellation);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Note($"{path} cannot be written, so the next run will repeat this work.");
        }
    }

    public void Close(string counts) => Note($"{counts}; {Seconds:F1} s, peak memory {PeakMegabytes:N0} MB");

    private void Say(Verbosity level, string message)
    {
        if (verbosity >= level)
        {
            StatusLine.Print(message);
        }
    }
}
