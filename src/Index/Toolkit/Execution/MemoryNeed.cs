namespace Bwtbin.Index.Execution;

/// <summary>
/// The memory that a job cannot do without, in bytes. What the cap leaves beyond it makes the job faster.
/// </summary>
/// <param name="Heap">Managed objects that are alive at once.</param>
/// <param name="Native">Arrays outside the heap whose size is fixed.</param>
/// <param name="Work">The least <see cref="MemoryBudget.Work"/> that keeps the number of passes small.</param>
/// <param name="Mapped">
/// The input that it reads all over. That need not be resident, but is the first to gain from it.
/// </param>
internal readonly record struct MemoryNeed(long Heap = 0, long Native = 0, long Work = 0, long Mapped = 0)
{
    public const long Mebibyte = 1 << 20;

    // The runtime with its compiled code, and the heap's youngest generation with the buffers of input and output.
    private const long RuntimeBytes = 50 * Mebibyte;
    private const long MinHeapBytes = 16 * Mebibyte;
    private const long MinWorkBytes = 6 * Mebibyte;

    // A thread's stack and small queues; and at most, its pages of mapped files with the superblock that it fills.
    private const long MinThreadBytes = Mebibyte;
    private const long MaxThreadBytes = 20 * Mebibyte;

    // Further threads may take one part in this many of what is spare, and so may garbage, or
    // an input that does not fit.
    private const int SpareParts = 4;

    // An input that is paged is read again for each batch, so the batches get at least this fraction of its size.
    private const double PagingFraction = 0.5;

    /// <summary>About how much the job reads or writes in all. No thread holds more than that.</summary>
    public long Data { get; init; } = Mapped;

    /// <summary>What each thread adds to the heap.</summary>
    public long HeapPerThread { get; init; }

    /// <summary>The part of the heap that only the worst input takes, such as reads that overlap nothing.</summary>
    public long Reserve { get; init; }

    /// <summary>
    /// The share of what the cap leaves over that goes to the heap, beyond the usual room for garbage.
    /// </summary>
    public double HeapShare { get; init; }

    /// <summary>Whether the job would never end if it had to page its input.</summary>
    public bool KeepsMapped { get; init; }

    public MemoryAmount Amount =>
        new(
            Full: FixedBytes + Mapped + ThreadBytes,
            Least: FixedBytes + (KeepsMapped ? Mapped : (long)(PagingFraction * Mapped))
        )
        {
            Reserve = Reserve,
        };

    /// <summary>With one thread.</summary>
    private long FixedBytes => RuntimeBytes + MinHeapBytes + Heap + Native + MinWorkBytes + Work + ThreadBytes;

    private long ThreadBytes => Math.Clamp(Data, MinThreadBytes, MaxThreadBytes) + HeapPerThread;

    /// <summary>The need of a job that holds both at once, and gives them the work area in turn.</summary>
    public static MemoryNeed operator +(MemoryNeed first, MemoryNeed second) =>
        new()
        {
            Heap = first.Heap + second.Heap,
            Native = first.Native + second.Native,
            Work = Math.Max(first.Work, second.Work),
            Mapped = Math.Max(first.Mapped, second.Mapped),
            Data = Math.Max(first.Data, second.Data),
            Reserve = first.Reserve + second.Reserve,
            HeapPerThread = first.HeapPerThread + second.HeapPerThread,
            HeapShare = Math.Max(first.HeapShare, second.HeapShare),
            KeepsMapped = first.KeepsMapped || second.KeepsMapped,
        };

    /// <summary>Whether it can run at full speed.</summary>
    public bool Fits(RunContext run) => Amount.Full <= run.Memory.Cap;

    /// <summary>The run with its budget shared out, and with no more threads than fit.</summary>
    /// <exception cref="NotEnoughMemoryException">The job cannot fit.</exception>
    public RunContext Fit(RunContext run)
    {
        Amount.Require(run);
        return FitOrExceed(run);
    }

    /// <summary>
    /// The same, but a cap that is too small counts as the smallest. It is for reading an input to learn its need.
    /// </summary>
    public RunContext FitOrExceed(RunContext run)
    {
        var lacking = Math.Clamp(FixedBytes + ThreadBytes - run.Memory.Cap, 0, Reserve);
        if (lacking > 0)
        {
            return (this with { Heap = Heap - lacking, Reserve = 0 }).FitOrExceed(run);
        }

        var spare = Math.Max(0, run.Memory.Cap - FixedBytes);
        var moreThreads = (int)Math.Min(run.Threads - 1, ThreadsWithin(spare >= Mapped ? spare - Mapped : spare));
        spare -= moreThreads * ThreadBytes;

        // Unless an input nearly fits, larger batches save more than its pages.
        var mapped = spare + Work >= Mapped ? Math.Min(spare, Mapped) : spare / SpareParts;
        spare -= mapped;
        var garbage =
            Math.Min(Heap, spare / SpareParts) + (spare / SpareParts / SpareParts) + (long)(HeapShare * spare);
        var budget = run.Memory with
        {
            Mapped = mapped,
            Heap = MinHeapBytes + Heap + ((1 + moreThreads) * HeapPerThread) + garbage,
            Work = MinWorkBytes + Work + spare - garbage,
        };
        return run with { Threads = 1 + moreThreads, Memory = budget };
    }

    /// <summary>A second thread gains the most, and comes as soon as it fits.</summary>
    private long ThreadsWithin(long spare) => spare < ThreadBytes ? 0 : Math.Max(1, spare / SpareParts / ThreadBytes);
}
