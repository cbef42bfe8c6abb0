using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;

namespace Bwtbin.ProteinCluster.Linclust;

/// <summary>
/// Matches or verdicts in order of their keys, which start with the member. Past a quarter of a room, they lie on disk.
/// </summary>
internal sealed class MemberList<T> : IDisposable
    where T : unmanaged, IKeyed
{
    private const int ListsPerRoom = 4;

    private readonly Ownership owner = new();
    private readonly Pager pager;

    // Where the items of each member start, up to the last member that has any.
    private readonly NativeList<long> starts = new();

    public MemberList(IEnumerable<T> sorted, RunContext run)
    {
        using var spool = new Spool<T>(run.Memory.Room / ListsPerRoom, run.Memory.TempFolder);
        foreach (var item in sorted)
        {
            while (starts.Count <= (long)(item.Key >> KmerMatch.MemberShift))
            {
                starts.Add(spool.Count);
            }

            spool.Add(item);
        }

        starts.Add(spool.Count);
        Items = spool.Finish(owner);
        pager = new Pager(Items.As<byte>(), mostResident: 0, run.Threads);
    }

    public Stored<T> Items { get; }

    public T this[long index] => Read(index, 1)[0];

    public ReadOnlySpan<T> Of(int member) =>
        member + 1 < starts.Count ? Read(starts[member], starts[member + 1] - starts[member]) : [];

    public void Dispose()
    {
        starts.Dispose();
        owner.Dispose();
    }

    private ReadOnlySpan<T> Read(long start, long count) =>
        MemoryMarshal.Cast<byte, T>(pager.Read(start * Unsafe.SizeOf<T>(), count * Unsafe.SizeOf<T>()));
}
