using Bwtbin.Index;

namespace Bwtbin.Cli.Terminal;

internal enum ExitCode
{
    Done = 0,
    Failed = 1,
    BadUsage = 2,
    Interrupted = 130,
}

/// <summary>Turns whatever went wrong into one line and an exit code.</summary>
internal static class Outcome
{
    // ENOSPC, which .NET passes on as the HResult.
    private const int DiskFull = 28;

    public static ExitCode Of(Action command)
    {
        try
        {
            command();
            return ExitCode.Done;
        }
        catch (Exception error)
            when (error is OperationCanceledException || Signals.Interruption.IsCancellationRequested)
        {
            // An interruption deletes files that the command may just be using, and has been reported already.
            return ExitCode.Interrupted;
        }
        catch (Exception error)
        {
            StatusLine.Print(
                error switch
                {
                    IOException { HResult: DiskFull } =>
                        $"{error.Message}. The disk is full: free some space, or write elsewhere with -o.",
                    ArgumentOutOfRangeException { ParamName: "value" }
                        when error.Message.Contains("file", StringComparison.Ordinal) =>
                        "an output is larger than the file system or 'ulimit -f' allows. Write elsewhere with -o.",
                    UsageException
                    or InvalidInputException
                    or IOException
                    or InvalidDataException
                    or UnauthorizedAccessException => error.Message,
                    OutOfMemoryException when AddressSpace.IsLimited =>
                        "out of memory, or of the address space that 'ulimit -v' allows. Raise that to three times "
                            + "the memory that the job needs, plus 1 GB.",
                    OutOfMemoryException =>
                        "out of memory. Raise --max-memory if it is set, use a larger machine, or split the input.",
                    _ => $"internal error: {error.GetType().Name}: {error.Message} {ErrorReport.Leave(error)}",
                }
            );
            return error is UsageException ? ExitCode.BadUsage : ExitCode.Failed;
        }
    }
}
