using System.Runtime.InteropServices;

namespace Bwtbin.Index.Memory;

/// <summary>Zeroed memory from the system. On Linux, large blocks are mapped lazily and ask for huge pages.</summary>
internal static unsafe partial class Pages
{
    public const int CacheLine = 64;
    public const long HugePage = 1 << 21;

    private const long MappedFrom = 1 << 18;

    // Below this, rounding up to huge pages would waste more memory than it saves time.
    private const long HugeFrom = 4 * HugePage;

    private const int ReadAndWrite = 0x3;
    private const int PrivateAndAnonymous = 0x22;
    private const int AdviseNotNeeded = 4;
    private const int AdviseHugePages = 14;
    private const nint MapFailed = -1;

    public static nint Allocate(long bytes)
    {
        if (!IsMapped(bytes))
        {
            var block = NativeMemory.AlignedAlloc((nuint)bytes, CacheLine);
            NativeMemory.Clear(block, (nuint)bytes);
            return (nint)block;
        }

        var address = Map(0, (nuint)bytes, ReadAndWrite, PrivateAndAnonymous, -1, 0);
        if (address == MapFailed)
        {
            throw new InsufficientMemoryException($"The system refused {bytes} bytes.");
        }

        if (bytes >= HugeFrom)
        {
            _ = Advise(address, (nuint)bytes, AdviseHugePages);
        }

        return address;
    }

    public static void Free(nint address, long bytes)
    {
        if (IsMapped(bytes))
        {
            _ = Unmap(address, (nuint)bytes);
        }
        else
        {
            NativeMemory.AlignedFree((void*)address);
        }
    }

    /// <summary>Drops whole huge pages between two offsets of a block from resident memory, and returns where they end.</summary>
    public static long Discard(nint address, long start, long end)
    {
        end = end / HugePage * HugePage;
        if (IsMapped(end) && end > start)
        {
            _ = Advise(address + (nint)start, (nuint)(end - start), AdviseNotNeeded);
        }

        return end;
    }

    private static bool IsMapped(long bytes) => OperatingSystem.IsLinux() && bytes >= MappedFrom;

    [LibraryImport("libc", EntryPoint = "mmap")]
    private static partial nint Map(nint address, nuint length, int protection, int flags, int file, nint offset);

    [LibraryImport("libc", EntryPoint = "munmap")]
    private static partial int Unmap(nint address, nuint length);

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nuint length, int advice);
}
