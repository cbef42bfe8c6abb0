using System.Runtime.InteropServices;

namespace Bwtbin.Index.Storage;

/// <summary>What a path really names.</summary>
internal static partial class FilePaths
{
    // The layout of Linux's struct statx, which is the same on every architecture.
    private const int StatusSize = 256;
    private const int ModeOffset = 28;
    private const uint WantType = 1;
    private const int CurrentFolder = -100;
    private const int TypeMask = 0xF000;
    private const int RegularFile = 0x8000;
    private const int Folder = 0x4000;

    /// <summary>The absolute path with every symbolic link followed. The file need not exist.</summary>
    public static string Resolve(string path)
    {
        var full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Path.GetDirectoryName(full) is not { } folder)
        {
            return full;
        }

        var file = new FileInfo(Path.Combine(Resolve(folder), Path.GetFileName(full)));
        return file.LinkTarget is null
            ? file.FullName
            : Resolve(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }

    /// <summary>Whether a path names a pipe, a terminal or another device, without opening it.</summary>
    public static bool IsDevice(string path)
    {
        if (!OperatingSystem.IsLinux())
        {
            return path.StartsWith("/dev/", StringComparison.Ordinal);
        }

        Span<byte> status = stackalloc byte[StatusSize];
        return Status(CurrentFolder, path, 0, WantType, status) == 0
            && (BitConverter.ToUInt16(status[ModeOffset..]) & TypeMask) is not (RegularFile or Folder);
    }

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Status(int folder, string path, int flags, uint mask, Span<byte> status);
}
