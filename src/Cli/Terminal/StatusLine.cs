using System.Diagnostics;
using Bwtbin.Index.Execution;

namespace Bwtbin.Cli.Terminal;

/// <summary>
/// Standard error: messages, and below them on a terminal one line of progress that rewrites itself. It uses no colour.
/// </summary>
internal sealed class StatusLine(Outlook? outlook = null) : IProgress<StageProgress>
{
    private static readonly TimeSpan Refresh = TimeSpan.FromMilliseconds(100);
    private static readonly Lock Gate = new();
    private static int shownLength;
    private long shownAt;

    public static void Print(string message)
    {
        lock (Gate)
        {
            Clear();
            Console.Error.WriteLine($"bwtbin: {Text.Flat(message)}");
        }
    }

    public static void Clear()
    {
        lock (Gate)
        {
            if (shownLength > 0)
            {
                Console.Error.Write($"\r{new string(' ', shownLength)}\r");
                shownLength = 0;
            }
        }
    }

    public static string TextOf(StageProgress progress) =>
        progress.Total > 0 ? $"{progress.Stage}: {100 * progress.Done / progress.Total}%"
        : progress.Done > 0 ? $"{progress.Stage}: {progress.Done:N0}"
        : progress.Stage;

    public void Report(StageProgress value)
    {
        lock (Gate)
        {
            outlook?.Note(value);
            if (Stopwatch.GetElapsedTime(shownAt) >= Refresh)
            {
                var text = TextOf(value) + outlook?.Text();
                Console.Error.Write($"\r{text.PadRight(shownLength)}");
                shownLength = Math.Max(shownLength, text.Length);
                shownAt = Stopwatch.GetTimestamp();
            }
        }
    }
}
