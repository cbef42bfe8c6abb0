using System.CommandLine;
using System.CommandLine.Parsing;
using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Reads;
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
internal sealed class Invocation
{
    private const double BytesPerMegabyte = 1e6;

    private readonly ParseResult parsed;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly List<string> inputs = [];
    private readonly HashSet<string> outputs = [];
    private string? lastOutput;
    private Verbosity verbosity;

    public Invocation(ParseResult parsed, RunContext resources, bool isQuiet)
    {
        this.parsed = parsed;
        verbosity = isQuiet ? Verbosity.Errors : Verbosity.All;
        Run = resources with
        {
            Cancellation = Signals.Interruption,
            Progress =
                isQuiet ? null : ProgressWith(outlook: null),
            Warnings = new Messages(Warn),
            Notes = new Messages(Note),
        };
    }

    /// <summary>How to run.</summary>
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

    public bool Has(string option) => parsed.GetResult(option) is OptionResult { Implicit: false };

    public void UseTempFolder(string folder) => Run = Run with { TempFolder = folder };

    /// <summary>From now on, progress also says how far the whole run is.</summary>
    public void Show(Outlook outlook) =>
        Run = Run with { Progress = Run.Progress is null ? null : ProgressWith(outlook) };

    public void SayNoMoreThan(Verbosity max)
    {
        verbosity = max < verbosity ? max : verbosity;
        Run = Run with { Progress = verbosity == Verbosity.All ? Run.Progress : null };
    }

    public void Note(string message) => Say(Verbosity.All, message);

    public void Warn(string message)
    {
        Warnings.Add(message);
        Say(Verbosity.Warnings, $"warning: {message}");
    }

    /// <summary>Registers a file that no output may replace, and returns the path to open it by.</summary>
    public string Input(string path)
    {
        path = FilePaths.Unambiguous(path);
        if (lastOutput is not null && FilePaths.Resolve(path) == lastOutput)
        {
            throw new IOException($"an output would replace the input {path}. Name another output.");
        }

        inputs.Add(
            path == "-" && inputs.Contains(path)
                ? throw new UsageException(
                    "standard input can be read only once. For mates in one stream, use --interleaved -."
                )
                : path
        );
        return path;
    }

    /// <summary>The same for each file of sequences that a path stands for, which may be a folder.</summary>
    public IEnumerable<string> Inputs(string path) => SequenceFiles.In(path, Run).Select(Input);

    /// <summary>Refuses to replace an input, or a folder that holds one.</summary>
    public void CheckReplaceable(string path)
    {
        var target = FilePaths.Resolve(path);
        if (inputs.Find(input => FilePaths.Resolve(input) == target || FilePaths.IsWithin(input, path)) is { } replaced)
        {
            throw new IOException($"the output {path} would replace the input {replaced}. Name another output.");
        }
    }

    /// <summary>Starts an output file. Call it before the work, so that a bad path fails at once.</summary>
    public PendingFile Output(string path)
    {
        if (!FilePaths.IsWrittenThrough(path) && !Directory.Exists(path))
        {
            CheckReplaceable(path);
        }

        if (
            !FilePaths.IsWrittenThrough(path)
            && (FilePaths.Resolve(path) == lastOutput || !outputs.Add(FilePaths.Resolve(path)))
        )
        {
            throw new UsageException($"{path} is named for two outputs. Give each its own file.");
        }

        return new PendingFile(path, Run.Cancellation, Run.Warnings);
    }

    /// <summary>
    /// Makes sure now that a table can be written once all work is done, and returns how to start it then. Its folder
    /// may be the one that the command is about to make.
    /// </summary>
    public Func<TableWriter> LastTable(string path)
    {
        if (path != "-" && !FilePaths.IsWrittenThrough(path))
        {
            lastOutput = FilePaths.Resolve(path);
            var isInOutput = parsed.GetResult("--output") is { Tokens: [var output] }
                && FilePaths.Resolve(output.Value) == Path.GetDirectoryName(lastOutput);
            using var trial =
                isInOutput && !Path.Exists(Path.GetDirectoryName(lastOutput))
                    ? null
                    : new PendingFile(path, Run.Cancellation);
        }

        return () =>
        {
            lastOutput = null;
            return Table(path);
        };
    }

    /// <summary>Starts a table in a file, or on standard output.</summary>
    public TableWriter Table(string? path) => path is null or "-" ? TableWriter.ToStandardOutput() : new(Output(path));

    /// <summary>Writes several outputs at once. The first error is thrown as it is.</summary>
    public void InParallel(int count, Action<int> write)
    {
        try
        {
            var options = new ParallelOptions
            {
                MaxDegreeOfParallelism = Run.Threads,
                CancellationToken = Run.Cancellation,
            };
            Parallel.For(0, count, options, write);
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }
    }

    public void Close(string counts)
    {
        (Run.Progress as StageLog)?.EndStage();
        Note($"{counts}; {Seconds:F1} s, peak memory {PeakMegabytes:N0} MB");
    }

    private IProgress<StageProgress> ProgressWith(Outlook? outlook) =>
        Console.IsErrorRedirected ? new StageLog(Note, TimeProvider.System, outlook) : new StatusLine(outlook);

    private void Say(Verbosity level, string message)
    {
        if (verbosity >= level)
        {
            StatusLine.Print(message);
        }
    }

    /// <summary>
    /// Passes messages on at once, where <see cref="Progress{T}"/> would post them to another thread.
    /// </summary>
    private sealed class Messages(Action<string> say) : IProgress<string>
    {
        public void Report(string value) => say(value);
    }
}
