using System.Runtime.InteropServices;

namespace Bwtbin.Index.Memory;

/// <summary>Zeroed memory from the system. On Linux, large blocks are mapped lazily and ask for huge pages.</summary>
internal static unsafe partial class Pages
{
    public const int CacheLine = 64;
    public const int HugePageShift = 21;
    public const long HugePage = 1 << HugePageShift;

    private const long MappedFrom = 1 << 18;

    // Below this, rounding up to huge pages would waste more memory than it saves time.
    private const long HugeFrom = 4 * HugePage;

    private const int ReadAndWrite = 0x3;
    private const int PrivateAndAnonymous = 0x22;
    private const int AdviseNotNeeded = 4;
    private const int AdviseHugePages = 14;
    private const int MayMove = 1;
    private const nint MapFailed = -1;
    private const string HugePageSizeFile = "/sys/kernel/mm/transparent_hugepage/hpage_pmd_size";

    // Some ARM kernels have huge pages of 32 or 512 MB, and a few of those would break a cap on memory.
    private static readonly bool WantsHugePages = OperatingSystem.IsLinux() && AreSmallEnough(HugePageSizeFile);

    public static nint Allocate(long bytes)
    {
        if (!IsMapped(bytes))
        {
            var block = NativeMemory.AlignedAlloc((nuint)bytes, CacheLine);
            NativeMemory.Clear(block, (nuint)bytes);
            return (nint)block;
        }

        return Advised(Map(0, MappedSize(bytes), ReadAndWrite, PrivateAndAnonymous, -1, 0), bytes);
    }

    /// <summary>
    /// A larger block with the same content, followed by zeros.
    /// A mapped one moves without a copy, and so is never held twice.
    /// </summary>
    public static nint Grow(nint address, long bytes, long largerBytes)
    {
        if (IsMapped(bytes))
        {
            return Advised(Remap(address, MappedSize(bytes), MappedSize(largerBytes), MayMove), largerBytes);
        }

        var larger = Allocate(largerBytes);
        Buffer.MemoryCopy((void*)address, (void*)larger, largerBytes, bytes);
        Free(address, bytes);
        return larger;
    }

    public static void Free(nint address, long bytes)
    {
        if (IsMapped(bytes))
        {
            _ = Unmap(address, MappedSize(bytes));
        }
        else
        {
            NativeMemory.AlignedFree((void*)address);
        }
    }

    /// <summary>Drops the whole huge pages between two offsets of a block from resident memory.</summary>
    public static void Discard(nint address, long start, long end)
    {
        start = UpToHugePage(start);
        end = end / HugePage * HugePage;
        if (IsMapped(end) && end > start)
        {
            _ = Advise(address + (nint)start, (nuint)(end - start), AdviseNotNeeded);
        }
    }

    /// <summary>
    /// Drops part of a mapped file from resident memory. Never call it on other memory, which it would clear.
    /// </summary>
    public static void Evict(nint address, long bytes)
    {
        if (OperatingSystem.IsLinux() && bytes > 0)
        {
            var skew = address % Environment.SystemPageSize;
            _ = Advise(address - skew, (nuint)(bytes + skew), AdviseNotNeeded);
        }
    }

    /// <summary>Asks that a mapping be read and mapped in huge pages, if it is large enough.</summary>
    public static void PreferHuge(nint address, long bytes)
    {
        if (WantsHugePages && bytes >= HugeFrom)
        {
            _ = Advise(address, (nuint)bytes, AdviseHugePages);
        }
    }

    /// <summary>
    /// Whether huge pages are no larger than is assumed here, by the file in which Linux gives their size.
    /// </summary>
    internal static bool AreSmallEnough(string sizeFile)
    {
        try
        {
            return !long.TryParse(File.ReadAllText(sizeFile), out var bytes) || bytes <= HugePage;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return true;
        }
    }

    private static nint Advised(nint address, long bytes)
    {
        if (address == MapFailed)
        {
            throw new InsufficientMemoryException($"The system refused {bytes} bytes.");
        }

        PreferHuge(address, (long)MappedSize(bytes));
        return address;
    }

    // Linux aligns a mapping to huge pages only if its size is a multiple of them.
    private static nuint MappedSize(long bytes) => (nuint)(bytes < HugeFrom ? bytes : UpToHugePage(bytes));

    private static long UpToHugePage(long bytes) => (bytes + HugePage - 1) / HugePage * HugePage;

    private static bool IsMapped(long bytes) => OperatingSystem.IsLinux() && bytes >= MappedFrom;

    [LibraryImport("libc", EntryPoint = "mmap")]
    private static partial nint Map(nint address, nuint length, int protection, int flags, int file, nint offset);

    [LibraryImport("libc", EntryPoint = "mremap")]
    private static partial nint Remap(nint address, nuint length, nuint newLength, int flags);

    [LibraryImport("libc", EntryPoint = "munmap")]
    private static partial int Unmap(nint address, nuint length);

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nuint length, int advice);
}
