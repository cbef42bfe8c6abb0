namespace Bwtbin.Index.Execution;

/// <summary>The memory that a job cannot do without, in bytes. What the cap leaves beyond it makes the job faster.</summary>
/// <param name="Heap">Managed objects that are alive at once.</param>
/// <param name="Native">Arrays outside the heap whose size is fixed.</param>
/// <param name="Work">The least <see cref="MemoryBudget.Work"/> that keeps the number of passes small.</param>
/// <param name="Mapped">The input that it reads all over. That need not be resident, but is the first to gain from it.</param>
internal readonly record struct MemoryNeed(long Heap = 0, long Native = 0, long Work = 0, long Mapped = 0)
{
    public const long Mebibyte = 1 << 20;

    // The runtime with its compiled code, and the heap's youngest generation with the buffers of input and output.
    private const long RuntimeBytes = 50 * Mebibyte;
    private const long LeastHeap = 16 * Mebibyte;
    private const long LeastWork = 6 * Mebibyte;

    // A thread's small queues, its pages of mapped files, and the superblock that it fills.
    private const long ThreadBytes = 14 * Mebibyte;
    private const int ThreadsIncluded = 2;

    // Further threads may take one part in this many of what is spare, and so may garbage and an input that does not fit.
    private const int SpareParts = 4;

    /// <summary>What each thread adds to the heap.</summary>
    public long HeapPerThread { get; init; }

    /// <summary>The smallest cap that the job accepts, in whole mebibytes.</summary>
    public long Mebibytes => (Bytes + Mebibyte - 1) / Mebibyte;

    private long Bytes => RuntimeBytes + LeastHeap + Heap + Native + LeastWork + Work + (ThreadsIncluded * (ThreadBytes + HeapPerThread));

    /// <summary>The need of a job that holds both at once, and gives them the work area in turn.</summary>
    public static MemoryNeed operator +(MemoryNeed first, MemoryNeed second) =>
        new(first.Heap + second.Heap, first.Native + second.Native, Math.Max(first.Work, second.Work), Math.Max(first.Mapped, second.Mapped))
        {
            HeapPerThread = first.HeapPerThread + second.HeapPerThread,
        };

    /// <summary>The need of a job that has several stages.</summary>
    public static MemoryNeed Largest(params IEnumerable<MemoryNeed> stages) => stages.MaxBy(stage => stage.Bytes);

    public bool Fits(RunContext run) => Bytes <= run.Memory.Cap;

    /// <summary>The run with its budget shared out, and with no more threads than fit.</summary>
    /// <exception cref="InvalidInputException">The job cannot fit.</exception>
    public RunContext Fit(RunContext run) => Fits(run)
        ? FitOrExceed(run)
        : throw new InvalidInputException(run.Memory.IsOfMachine
            ? $"this job needs {Mebibytes}M of memory, but this machine or container allows {run.Memory.Cap / Mebibyte}M. "
                + "Use a larger one, split the input, or try anyway with --max-memory."
            : $"this job needs {Mebibytes}M of memory, which is more than --max-memory allows. Raise it, or split the input.");

    /// <summary>The same, but a cap that is too small counts as the smallest. It is for reading an input to learn its need.</summary>
    public RunContext FitOrExceed(RunContext run)
    {
        var spare = Math.Max(0, run.Memory.Cap - Bytes);
        var moreThreads = (int)Math.Clamp((spare >= Mapped ? spare - Mapped : spare) / SpareParts / (ThreadBytes + HeapPerThread), 0, Math.Max(0, run.Threads - ThreadsIncluded));
        spare -= moreThreads * (ThreadBytes + HeapPerThread);

        // What is not resident of the input is read again for each batch. Unless it nearly fits, larger batches save more than its pages.
        var mapped = spare + Work >= Mapped ? Math.Min(spare, Mapped) : spare / SpareParts;
        var garbage = Math.Min(Heap, (spare - mapped) / SpareParts) + ((spare - mapped) / SpareParts / SpareParts);
        var threads = ThreadsIncluded + moreThreads;
        var heap = LeastHeap + Heap + (threads * HeapPerThread) + garbage;
        return run with
        {
            Threads = Math.Min(run.Threads, threads),
            Memory = run.Memory with { Mapped = mapped, Heap = heap, Work = LeastWork + Work + spare - mapped - garbage },
        };
    }
}
