using Bwtbin.Index.Execution;

namespace Bwtbin.Cli.Terminal;

/// <summary>
/// Progress for a batch job's log: a line as each stage ends, and one now and then within a long stage.
/// </summary>
internal sealed class StageLog(Action<string> say, TimeProvider clock, Outlook? outlook = null)
    : IProgress<StageProgress>
{
    // A run on a small input stays quiet.
    private static readonly TimeSpan MinLogged = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Heartbeat = TimeSpan.FromMinutes(1);

    private readonly Lock gate = new();
    private string? stage;
    private long startedAt;
    private long loggedAt;
    private TimeSpan cpuAtStart;

    public void Report(StageProgress value)
    {
        lock (gate)
        {
            outlook?.Note(value);
            if (value.Stage != stage)
            {
                EndStage(isLast: false);
                stage = value.Stage;
                cpuAtStart = Environment.CpuUsage.TotalTime;
                startedAt = loggedAt = clock.GetTimestamp();
            }
            else if (clock.GetElapsedTime(loggedAt) >= Heartbeat)
            {
                loggedAt = clock.GetTimestamp();
                say(StatusLine.TextOf(value) + outlook?.Text());
            }
        }
    }

    public void EndStage() => EndStage(isLast: true);

    private void EndStage(bool isLast)
    {
        if (stage is not null && clock.GetElapsedTime(startedAt) >= MinLogged)
        {
            var cpu = Environment.CpuUsage.TotalTime - cpuAtStart;
            var seconds = clock.GetElapsedTime(startedAt).TotalSeconds;
            say($"{stage}: done in {seconds:F1} s (CPU {cpu.TotalSeconds:F1} s){(isLast ? "" : outlook?.Text())}");
        }

        stage = null;
    }
}
