namespace Bwtbin.Index.Execution;

/// <summary>
/// A cap on resident memory, and how <see cref="MemoryNeed.Fit"/> has shared out what a job leaves of it.
/// </summary>
internal sealed record MemoryBudget
{
    /// <summary>No more than this many structures that grow to their buffer budget are alive at once.</summary>
    public const int Buffers = 3;

    public const long Endless = 1L << 56;

    public long Cap { get; init; } = Endless;

    /// <summary>
    /// Nine tenths of the machine's memory or of its container's limit, or more on a very large machine.
    /// </summary>
    public static long OfMachine { get; } = GC.GetGCMemoryInfo().HighMemoryLoadThresholdBytes;

    /// <summary>Whether a stage has its share already, which the jobs that it calls must keep to.</summary>
    public bool IsSharedOut { get; init; }

    public string TempFolder { get; init; } = Path.GetTempPath();

    /// <summary>For all that can be done in batches, in passes or on disk.</summary>
    public long Work { get; init; } = Endless;

    /// <summary>The bytes for one queue, batch or list.</summary>
    public long BufferBudget => Work / Buffers;

    /// <summary>How much of the job's mapped input may be resident.</summary>
    public long Mapped { get; init; } = Endless;

    /// <summary>The most that the managed heap may take, garbage included.</summary>
    public long Heap { get; init; } = Endless;
}
