namespace Bwtbin.Index.Execution;

/// <summary>
/// Adds up the work of each stage of a run, and its span: the longest chain of work that must be done in order. It
/// counts the CPU time of threads, so a run with more threads than cores shows what a larger machine could do. Make it
/// and read it on the thread that starts the computation.
/// </summary>
public sealed class WorkAccount
{
    private const string FirstStage = "starting";

    // What the loops in this thread's present task have cost, less this thread's time in them; null outside any task.
    [ThreadStatic]
    private static Cost? withinTask;

    private readonly Func<double> clock;
    private readonly Func<double> pauses;
    private readonly Lock gate = new();
    private readonly OrderedDictionary<string, Tally> tallies = [];
    private readonly int owner = Environment.CurrentManagedThreadId;
    private volatile string stage = FirstStage;
    private double countedTo;

    /// <summary>Starts to count.</summary>
    public WorkAccount()
        : this(() => ThreadClock.Seconds, () => GC.GetTotalPauseDuration().TotalSeconds) { }

    /// <param name="clock">The CPU seconds of the calling thread.</param>
    /// <param name="pauses">The seconds for which the garbage collector has stopped all threads.</param>
    internal WorkAccount(Func<double> clock, Func<double> pauses) =>
        (this.clock, this.pauses, countedTo) = (clock, pauses, clock());

    /// <summary>The stages so far, in the order in which they first came.</summary>
    public IReadOnlyList<StageWork> Stages()
    {
        CountSerial();
        lock (gate)
        {
            return [.. tallies.Select(tally => tally.Value.Of(tally.Key))];
        }
    }

    internal void Enter(string next)
    {
        if (next != stage)
        {
            CountSerial();
            stage = next;
        }
    }

    /// <summary>Counts a loop of independent tasks, which <paramref name="share"/> runs on so many threads.</summary>
    internal void CountLoop(int threads, Action<int, int> work, Action<Action<int, int>> share)
    {
        CountSerial();
        var (start, pausedBefore) = (clock(), pauses());
        var workers = new Cost[threads];
        share((worker, task) => workers[worker] = workers[worker].Beside(CostOf(() => work(worker, task))));
        var loop = workers.Aggregate((sum, own) => sum.Beside(own));
        if (withinTask is { } earlier)
        {
            withinTask = earlier + Shared(loop, threads, paused: 0) + Cost.Serial(start - clock());
        }
        else
        {
            var paused = Math.Min(loop.Work, pauses() - pausedBefore);
            Add(Shared(loop, threads, paused), serial: paused);
            countedTo = clock();
        }
    }

    /// <summary>Counts one of a chain of steps that another thread takes while the computation goes on.</summary>
    internal T CountBeside<T>(object chain, Func<T> step)
    {
        T result = default!;
        var cost = CostOf(() => result = step());

        // A thread that waits for the step may take it itself.
        if (withinTask is null && Environment.CurrentManagedThreadId == owner)
        {
            countedTo += cost.Work;
        }

        lock (gate)
        {
            var chains = TallyOfStage().Chains;
            chains[chain] = chains.GetValueOrDefault(chain) + cost;
        }

        return result;
    }

    /// <summary>The garbage collector works on the thread that wakes it, and stops the others.</summary>
    private static Cost Shared(Cost tasks, int threads, double paused) =>
        new(
            tasks.Work,
            Math.Max(tasks.Span, paused),
            Math.Max(tasks.Estimate, paused + ((tasks.Work - paused) / threads))
        );

    private Cost CostOf(Action task)
    {
        var (start, around) = (clock(), withinTask);
        withinTask = default(Cost);
        try
        {
            task();
            return withinTask.Value + Cost.Serial(clock() - start);
        }
        finally
        {
            withinTask = around;
        }
    }

    /// <summary>Counts what the first thread has done alone since its last loop.</summary>
    private void CountSerial()
    {
        if (withinTask is null && Environment.CurrentManagedThreadId == owner)
        {
            var now = clock();
            Add(Cost.Serial(now - countedTo), serial: now - countedTo);
            countedTo = now;
        }
    }

    private void Add(Cost cost, double serial)
    {
        lock (gate)
        {
            var tally = TallyOfStage();
            (tally.Cost, tally.Serial) = (tally.Cost + cost, tally.Serial + serial);
        }
    }

    private Tally TallyOfStage()
    {
        var name = stage;
        return tallies.TryGetValue(name, out var tally) ? tally : tallies[name] = new();
    }

    private sealed class Tally
    {
        public Cost Cost { get; set; }

        public double Serial { get; set; }

        public Dictionary<object, Cost> Chains { get; } = [];

        public StageWork Of(string stage) =>
            new(stage, Chains.Values.Aggregate(Cost, (sum, chain) => sum.Beside(chain)), Serial);
    }
}
