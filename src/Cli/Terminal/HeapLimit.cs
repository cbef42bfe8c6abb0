using Bwtbin.Index.Execution;

namespace Bwtbin.Cli.Terminal;

/// <summary>
/// Holds the runtime to a budget's share for the heap.
/// It then collects garbage sooner, and fails rather than pass the cap.
/// </summary>
internal static class HeapLimit
{
    /// <summary>Gives what an earlier stage left back to the system.</summary>
    public static void Collect() =>
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);

    public static void CollectAndLimit(long bytes)
    {
        Collect();
        AppContext.SetData("GCHeapHardLimit", (ulong)Math.Min(bytes, RunContext.MachineMemory));
        try
        {
            GC.RefreshMemoryLimit();
        }
        catch (InvalidOperationException error)
        {
            throw new InsufficientMemoryException("The heap is past its limit already.", error);
        }
    }
}
