namespace Bwtbin.Index.Memory;

/// <summary>
/// Owns zeroed memory, aligned to a cache line, outside the managed heap. Disposing returns it to the system at once.
/// </summary>
internal sealed unsafe class NativeArray<T> : IDisposable
    where T : unmanaged
{
    public NativeArray(long length) => Items = new Region<T>((T*)Pages.Allocate(length * sizeof(T)), length);

    public Region<T> Items { get; private set; }

    public long Length => Items.Length;

    public ref T this[long index] => ref Items[index];

    /// <summary>Adds zeros at the end. The elements may move.</summary>
    public void Grow(long length) =>
        Items = new Region<T>((T*)Pages.Grow(Items.Address, Length * sizeof(T), length * sizeof(T)), length);

    /// <summary>Lets the system take back a range of elements, which will not be read again.</summary>
    public void Discard(long start, long end) => Pages.Discard(Items.Address, start * sizeof(T), end * sizeof(T));

    public void Dispose()
    {
        Pages.Free(Items.Address, Length * sizeof(T));
        Items = default;
    }
}
