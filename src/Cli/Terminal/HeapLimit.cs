using Bwtbin.Index.Execution;

namespace Bwtbin.Cli.Terminal;

/// <summary>
/// Holds the runtime to a budget's share for the heap.
/// It then collects garbage sooner, and fails rather than pass the cap.
/// </summary>
internal static class HeapLimit
{
    public static void Apply(MemoryBudget budget)
    {
        // What an earlier stage left must go back to the system first.
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        if (!budget.IsOfMachine)
        {
            AppContext.SetData("GCHeapHardLimit", (ulong)Math.Min(budget.Heap, MemoryBudget.OfMachine().Cap));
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
}
