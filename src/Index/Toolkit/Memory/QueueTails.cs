using System.Runtime.CompilerServices;

namespace Bwtbin.Index.Memory;

/// <summary>
/// Four write positions, one for each base, that deal items out without a branch. The caller provides the room.
/// </summary>
internal unsafe struct QueueTails<T>
    where T : unmanaged
{
    private const int Queues = 4;

    private fixed long tails[Queues];

    public void Point(int code, Region<T> space) => tails[code] = space.Address;

    public readonly long WrittenTo(int code, Region<T> space) => (T*)tails[code] - (T*)space.Address;

    /// <summary>Writes an item, and moves past it only if it is to be kept.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int code, T item, bool keep = true)
    {
        var tail = (T*)tails[(uint)code];
        *tail = item;
        tails[(uint)code] = (long)(tail + Unsafe.BitCast<bool, byte>(keep));
    }
}
