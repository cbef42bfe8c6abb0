using System.Diagnostics;
using Bwtbin.Cli.Outputs;
using Bwtbin.Index.Execution;

namespace Bwtbin.Cli.Terminal;

/// <summary>
/// Standard error: messages, and below them on a terminal one line of progress that rewrites itself. It uses no colour.
/// </summary>
internal sealed class StatusLine : IProgress<StageProgress>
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

    public void Report(StageProgress value)
    {
        lock (Gate)
        {
            if (Stopwatch.GetElapsedTime(shownAt) >= Refresh)
            {
                var text =
                    value.Total > 0 ? $"{value.Stage}: {100 * value.Done / value.Total}%"
                    : value.Done > 0 ? $"{value.Stage}: {value.Done:N0}"
                    : value.Stage;
                Console.Error.Write($"\r{text.PadRight(shownLength)}");
                shownLength = Math.Max(shownLength, text.Length);
                shownAt = Stopwatch.GetTimestamp();
            }
        }
    }
}
