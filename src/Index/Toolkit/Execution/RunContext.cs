using System.Runtime.ExceptionServices;

namespace Bwtbin.Index.Execution;

/// <summary>How a computation runs. Nothing here changes its result.</summary>
public sealed record RunContext
{
    /// <summary>Enough small items to make a task worth handing out.</summary>
    internal const int ItemsPerTask = 1 << 10;

    private const int TasksPerWave = 8;
    private const int TasksPerMap = 64;

    /// <summary>The most threads that compute at once. The default is every core that the process may use.</summary>
    public int Threads
    {
        get;
        init =>
            field =
                value >= 1
                    ? value
                    : throw new ArgumentOutOfRangeException(nameof(Threads), value, "At least one thread is needed.");
    } = Environment.ProcessorCount;

    /// <summary>Is told how far the current stage has come, from any thread.</summary>
    public IProgress<StageProgress>? Progress { get; init; }

    /// <summary>Receives a plain message on input that is accepted but may not be what was meant.</summary>
    public IProgress<string>? Warnings { get; init; }

    /// <summary>
    /// Receives a plain message on what does no harm: a file that is used again, or a column that is not.
    /// </summary>
    public IProgress<string>? Notes { get; init; }

    /// <summary>
    /// The bytes of resident memory to stay within; null for no cap. A job then works in batches and on disk as far as
    /// it must, or throws a <see cref="NotEnoughMemoryException"/> before it starts.
    /// </summary>
    public long? MaxMemory
    {
        get => Memory.Cap < MemoryBudget.Endless ? Memory.Cap : null;
        init => Memory = Memory with { Cap = Math.Min(value ?? long.MaxValue, MemoryBudget.Endless) };
    }

    /// <summary>The folder for what does not fit in memory. The default is the system's.</summary>
    public string TempFolder
    {
        get => Memory.TempFolder;
        init => Memory = Memory with { TempFolder = value };
    }

    /// <summary>
    /// Under a cap, is told as each stage starts how many bytes of it are meant for the managed heap. Garbage is the
    /// process's affair, so a program that must not pass the cap collects it here, and limits its heap.
    /// </summary>
    public Action<long>? HeapPlanned { get; init; }

    /// <summary>Is told the work of each stage, and how much of it could be shared among threads.</summary>
    public WorkAccount? Account { get; init; }

    /// <summary>What the machine or its container allows, as a value for <see cref="MaxMemory"/>.</summary>
    public static long MachineMemory => MemoryBudget.OfMachine;

    /// <summary>Stops the computation with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }

    internal MemoryBudget Memory { get; init; } = new();

    /// <summary>
    /// The run for a stage, with the cap shared out; unless there is none, or an outer stage has done that.
    /// </summary>
    /// <exception cref="NotEnoughMemoryException">The stage cannot fit.</exception>
    internal RunContext ForStage(MemoryNeed need)
    {
        if (MaxMemory is null || Memory.IsSharedOut)
        {
            return this;
        }

        var run = need.Fit(this);
        HeapPlanned?.Invoke(run.Memory.Heap);
        return run with { Memory = run.Memory with { IsSharedOut = true } };
    }

    internal void Warn(string warning) => Warnings?.Report(warning);

    /// <summary>Reports progress, and stops here if the run was cancelled.</summary>
    internal void Report(string stage, long done, long total)
    {
        Cancellation.ThrowIfCancellationRequested();
        Account?.Enter(stage);
        Progress?.Report(new StageProgress(stage, done, total));
    }

    /// <summary>Runs tasks 0 to <paramref name="tasks"/> − 1; each thread takes the next one as it finishes.</summary>
    internal void For(int tasks, Action<int> work) => For(tasks, (_, task) => work(task));

    /// <summary>
    /// The same, telling each task its worker: a number below <see cref="Threads"/> that no running task shares.
    /// </summary>
    internal void For(int tasks, Action<int, int> work)
    {
        if (Account is { } account && Threads > 1 && tasks > 1)
        {
            account.CountLoop(Threads, work, counted => Share(tasks, counted));
        }
        else
        {
            Share(tasks, work);
        }
    }

    /// <summary>
    /// Starts some work on another thread, or with only one does it now. It is the next step of a chain, such as the
    /// reading of one file.
    /// </summary>
    internal Task<T> Beside<T>(object chain, Func<T> step) =>
        Threads == 1
            ? Task.FromResult(step())
            : Task.Run(Account is { } account ? () => account.CountBeside(chain, step) : step, CancellationToken.None);

    /// <summary>One of something for each worker.</summary>
    internal T[] ForEachWorker<T>(Func<T> make) => [.. Enumerable.Range(0, Threads).Select(_ => make())];

    /// <summary>Runs many small items, a range at a time.</summary>
    internal void ForEach(int items, Action<int> work) => ForRanges(items, ItemsPerTask, (first, end) =>
        {
            for (var item = (int)first; item < end; item++)
            {
                work(item);
            }
        });

    /// <summary>What a function makes of each item, given its worker, in the order of the items.</summary>
    internal TOut[] Map<TIn, TOut>(IReadOnlyList<TIn> items, Func<int, TIn, TOut> resultOf)
    {
        var (results, step) = (new TOut[items.Count], 1 + (items.Count / (TasksPerMap * Threads)));
        For((items.Count + step - 1) / step, (worker, task) =>
        {
            for (var i = task * step; i < Math.Min(items.Count, (task + 1L) * step); i++)
            {
                results[i] = resultOf(worker, items[i]);
            }
        });
        return results;
    }

    internal TOut[] Map<TIn, TOut>(IReadOnlyList<TIn> items, Func<TIn, TOut> resultOf) =>
        Map(items, (_, item) => resultOf(item));

    /// <summary>
    /// The results that are not null, in the order of their items. Threads work them out a wave at a time, so few are
    /// held at once; and none is at work while the caller has one.
    /// </summary>
    internal IEnumerable<T> Choose<T>(long items, Func<long, T?> resultOf)
        where T : struct
    {
        var wave = Enumerable.Range(0, TasksPerWave * Threads).Select(_ => new List<T>()).ToArray();
        for (long start = 0; start < items; start += (long)wave.Length * ItemsPerTask)
        {
            Array.ForEach(wave, results => results.Clear());
            ForRanges(Math.Min(items - start, (long)wave.Length * ItemsPerTask), ItemsPerTask, (first, end) =>
            {
                for (var item = first; item < end; item++)
                {
                    if (resultOf(start + item) is { } result)
                    {
                        wave[first / ItemsPerTask].Add(result);
                    }
                }
            });
            foreach (var result in wave.SelectMany(results => results))
            {
                yield return result;
            }
        }
    }

    /// <summary>
    /// Runs [0, <paramref name="count"/>) as ranges of <paramref name="step"/>, which do not depend on the threads.
    /// </summary>
    internal void ForRanges(long count, long step, Action<long, long> work) =>
        For((int)((count + step - 1) / step), task => work(task * step, Math.Min(count, (task + 1) * step)));

    private void Share(int tasks, Action<int, int> work)
    {
        var taken = -1;
        ExceptionDispatchInfo? failure = null;
        var others = new Task[Math.Max(0, Math.Min(Threads, tasks) - 1)];
        for (var i = 0; i < others.Length; i++)
        {
            var worker = i + 1;
            others[i] = Task.Run(() => TakeTasks(worker), CancellationToken.None);
        }

        TakeTasks(0);
        Task.WaitAll(others, CancellationToken.None);
        failure?.Throw();

        void TakeTasks(int worker)
        {
            try
            {
                for (
                    int task;
                    Volatile.Read(ref failure) is null && (task = Interlocked.Increment(ref taken)) < tasks;

                )
                {
                    Cancellation.ThrowIfCancellationRequested();
                    work(worker, task);
                }
            }
            catch (Exception error)
            {
                // The caller frees native memory as it unwinds, so it must not learn of this
                // before every worker has stopped.
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
            }
        }
    }
}
