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
    public static ExitCode Of(Action command)
    {
        try
        {
            command();
            return ExitCode.Done;
        }
        catch (OperationCanceledException)
        {
            return ExitCode.Interrupted;
        }
        catch (Exception error)
        {
            StatusLine.Print(error switch
            {
                UsageException or InvalidInputException or IOException or UnauthorizedAccessException => error.Message,
                OutOfMemoryException => "out of memory. Run it on a larger machine, or on fewer reads.",
                _ => $"internal error, please report it: {error.GetType().Name}: {error.Message}",
            });
            return error is UsageException ? ExitCode.BadUsage : ExitCode.Failed;
        }
    }
}
