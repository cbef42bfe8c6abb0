using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;

namespace Bwtbin.ProteinCluster.Linclust;

/// <summary>
/// Matches or alignment results in order of their keys, which start with the member.
/// Past a quarter of a buffer budget, they lie on disk.
/// </summary>
internal sealed class MemberList<T> : IDisposable
    where T : unmanaged, IKeyed
{
    private const int ListsPerBuffer = 4;

    private readonly DisposalScope scope = new();
    private readonly Pager pager;

    // Where the items of each member start, up to the last member that has any.
    private readonly NativeList<long> starts = new();

    public MemberList(IEnumerable<T> sorted, RunContext run)
    {
        using var spool = new Spool<T>(run.Memory.BufferBudget / ListsPerBuffer, run.Memory.TempFolder);
        foreach (var item in sorted)
        {
            while (starts.Count <= (long)(item.Key >> KmerMatch.MemberShift))
            {
                starts.Add(spool.Count);
            }

            spool.Add(item);
        }

        starts.Add(spool.Count);
        Items = spool.Finish(scope);
        pager = new Pager(Items.As<byte>(), maxResident: 0, run.Threads);
    }

    public Stored<T> Items { get; }

    public T this[long index] => Read(index, 1)[0];

    public ReadOnlySpan<T> Of(int member) =>
        member + 1 < starts.Count ? Read(starts[member], starts[member + 1] - starts[member]) : [];

    public void Dispose()
    {
        starts.Dispose();
        scope.Dispose();
    }

    private ReadOnlySpan<T> Read(long start, long count) =>
        MemoryMarshal.Cast<byte, T>(pager.Read(start * Unsafe.SizeOf<T>(), count * Unsafe.SizeOf<T>()));
}
