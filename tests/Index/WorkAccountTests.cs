using Bwtbin.Index.Execution;

namespace Bwtbin.Tests.Index;

/// <summary>Work is counted on a clock of each thread that only the tests move, so nothing here is timed.</summary>
public sealed class WorkAccountTests : IDisposable
{
    private readonly ThreadLocal<double> clock = new();
    private double paused;

    public void Dispose() => clock.Dispose();

    [Theory]
    [InlineData(2, 2 + 10 + 1)]
    [InlineData(32, 2 + 5 + 1)]
    public void ALoopTakesItsLongestTaskOrEachThreadsShare(int threads, double estimate)
    {
        var run = Start(threads);
        run.Report("looping", 0, 0);
        clock.Value += 2;
        run.For(16, task => clock.Value += task == 3 ? 5 : 1);
        clock.Value += 1;
        Assert.Equal((23, 3, 8, estimate), Of(run, "looping"));
    }

    [Fact]
    public void EachStageHasItsOwnWork()
    {
        var run = Start(threads: 4);
        foreach (var (stage, seconds) in new[] { ("one", 1), ("other", 2), ("one", 4) })
        {
            run.Report(stage, 0, 0);
            clock.Value += seconds;
        }

        var stages = run.Account!.Stages().Select(own => $"{own.Stage} {own.Work}");
        Assert.Equal(["starting 0", "one 5", "other 2"], stages);
    }

    [Fact]
    public void ALoopWithinATaskShortensItsSpan()
    {
        var run = Start(threads: 8);
        run.For(2, _ =>
        {
            clock.Value += 1;
            run.For(4, _ => clock.Value += 2);
            (run with { Threads = 1 }).For(3, _ => clock.Value += 1);
        });
        Assert.Equal((24, 0, 6, 6), Of(run, "starting"));
    }

    [Fact]
    public void TheStepsOfAChainAddUp()
    {
        var run = Start(threads: 8);
        foreach (var file in new[] { "R1", "R2", "R1" })
        {
            ((IAsyncResult)run.Beside(file, () => clock.Value += 3)).AsyncWaitHandle.WaitOne();
        }

        clock.Value += 4;
        Assert.Equal((13, 4, 6, 6), Of(run, "starting"));
    }

    [Fact]
    public void TheGarbageCollectorStopsAllThreads()
    {
        var run = Start(threads: 4);
        run.For(20, task =>
        {
            clock.Value += 1;
            Interlocked.CompareExchange(ref paused, 4, 0);
        });
        Assert.Equal((20, 4, 4, 8), Of(run, "starting"));
    }

    private static (double Work, double Serial, double Span, double Estimate) Of(RunContext run, string name)
    {
        var stage = run.Account!.Stages().Single(stage => stage.Stage == name);
        return (stage.Work, stage.Serial, stage.Span, stage.Estimate);
    }

    private RunContext Start(int threads) =>
        new() { Threads = threads, Account = new WorkAccount(() => clock.Value, () => paused) };
}
