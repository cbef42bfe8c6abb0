using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;

namespace Bwtbin.Binning.Layout;

/// <summary>Any number of bundles. They take half a buffer budget, and beyond that wait on disk.</summary>
internal sealed class BundleList(RunContext run) : IDisposable
{
    private DisposalScope storage = new();
    private Stored<Bundle> bundles;

    /// <summary>Takes other bundles in place of these, from which they may be made.</summary>
    public void Replace(IEnumerable<Bundle> others)
    {
        using var spool = new Spool<Bundle>(run.Memory.BufferBudget / 2, run.Memory.TempFolder);
        foreach (var bundle in others)
        {
            spool.Add(bundle);
        }

        storage.Dispose();
        storage = new DisposalScope();
        bundles = spool.Finish(storage);
    }

    /// <summary>The results that are not null, in the order of the bundles. All threads work them out.</summary>
    public IEnumerable<T> Choose<T>(Func<Bundle, T?> resultOf)
        where T : struct => bundles.Scan().SelectMany(chunk => run.Choose(chunk.Length, i => resultOf(chunk[i])));

    public void Dispose() => storage.Dispose();
}
