using System.Runtime.InteropServices;

namespace Bwtbin.Index.Storage;

/// <summary>
/// The system calls on files that .NET lacks, or whose errors it drops. They are looked up as a C program's would be,
/// so that a file system which works through LD_PRELOAD sees them.
/// </summary>
internal static partial class Posix
{
    public const int Interrupted = 4;
    public const int InvalidArgument = 22;
    public const int BrokenPipe = 32;

    private const string ThisProcess = "this process";

    static Posix() =>
        NativeLibrary.SetDllImportResolver(typeof(Posix).Assembly, (name, _, _) =>
            name == ThisProcess ? NativeLibrary.GetMainProgramHandle() : 0
        );

    public static int WouldBlock => OperatingSystem.IsLinux() ? 11 : 35;

    public static int NotSupported => OperatingSystem.IsLinux() ? 95 : 45;

    public static int LastError => Marshal.GetLastPInvokeError();

    /// <summary>The last error, as the failure to write a file.</summary>
    public static IOException WriteFailure(string path) =>
        new($"cannot write {path}: {Marshal.GetLastPInvokeErrorMessage()}. Free some space, or write elsewhere.");

    [LibraryImport(ThisProcess, EntryPoint = "fsync", SetLastError = true)]
    public static partial int Sync(int descriptor);

    [LibraryImport(ThisProcess, EntryPoint = "dup", SetLastError = true)]
    public static partial int Duplicate(int descriptor);

    [LibraryImport(ThisProcess, EntryPoint = "close", SetLastError = true)]
    public static partial int Close(int descriptor);

    [LibraryImport(ThisProcess, EntryPoint = "fcntl")]
    public static partial int Control(int descriptor, int command);

    [LibraryImport(ThisProcess, EntryPoint = "write", SetLastError = true)]
    public static partial nint Write(int descriptor, ReadOnlySpan<byte> bytes, nint count);

    /// <summary>
    /// Linux's statx, by its number: glibc before 2.28 and musl before 1.2.5 have no function for it.
    /// </summary>
    [LibraryImport(ThisProcess, EntryPoint = "syscall", StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint Status(nint call, nint folder, string path, nint flags, nint mask, Span<byte> status);
}
