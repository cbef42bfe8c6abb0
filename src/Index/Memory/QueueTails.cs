using System.Runtime.CompilerServices;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Index.Memory;

/// <summary>
/// Four write positions, one for each base, that deal items out without a branch. The caller provides the room.
/// </summary>
internal unsafe struct QueueTails<T>
    where T : unmanaged
{
    private fixed long tails[Dna.Size];

    public void Point(int code, Region<T> room) => tails[code] = room.Address;

    public readonly long WrittenTo(int code, Region<T> room) => (T*)tails[code] - (T*)room.Address;

    /// <summary>Writes an item, and moves past it only if it is to be kept.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int code, T item, bool keep = true)
    {
        var tail = (T*)tails[(uint)code];
        *tail = item;
        tails[(uint)code] = (long)(tail + Unsafe.BitCast<bool, byte>(keep));
    }
}
