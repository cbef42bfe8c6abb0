using System.Runtime.InteropServices;

namespace Bwtbin.Cli.Terminal;

/// <summary>
/// What the process does on a signal. The handlers stay until it exits: a signal is handled on another thread,
/// which may get to it only after the command has ended.
/// </summary>
internal static class Signals
{
    // SIGXFSZ would end the process on the spot. Ignored, it leaves a failed write, which is cleaned up.
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    // In this time a command that was just making its files notices, removes them and ends by itself.
    private const int MillisecondsToUnwind = 200;

    private static readonly CancellationTokenSource Cancellation = new();
    private static readonly List<PosixSignalRegistration> Handlers = [];

    /// <summary>Cancelled by Ctrl-C or SIGTERM.</summary>
    public static CancellationToken Interruption => Cancellation.Token;

    public static void Listen()
    {
        Handlers.Add(PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt));
        Handlers.Add(PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt));
        if (!OperatingSystem.IsWindows())
        {
            Handlers.Add(PosixSignalRegistration.Create(FileTooLarge, context => context.Cancel = true));
        }
    }

    // Cancelling deletes every unfinished file, so there is no need to wait for threads that are busy or blocked.
    private static void Interrupt(PosixSignalContext context)
    {
        context.Cancel = true;
        StatusLine.Print("interrupted; no unfinished file is left.");
        Cancellation.Cancel();
        Thread.Sleep(MillisecondsToUnwind);
        Environment.Exit((int)ExitCode.Interrupted);
    }
}
