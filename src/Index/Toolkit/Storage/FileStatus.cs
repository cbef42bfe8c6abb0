using System.Runtime.InteropServices;

namespace Bwtbin.Index.Storage;

/// <summary>What Linux knows of a file without opening it, and .NET does not tell.</summary>
/// <param name="IsDevice">Whether it is a pipe, a terminal or another device.</param>
/// <param name="Volume">The device that holds it.</param>
/// <param name="Inode">Its number there.</param>
internal readonly record struct FileStatus(bool IsDevice, ulong Volume, ulong Inode)
{
    // The layout of struct statx, which is the same on every architecture.
    private const int Size = 256;
    private const int ModeOffset = 28;
    private const int InodeOffset = 32;
    private const int VolumeOffset = 136;
    private const int WantTypeAndInode = 0x101;
    private const int CurrentFolder = -100;
    private const int TypeMask = 0xF000;
    private const int RegularFile = 0x8000;
    private const int Folder = 0x4000;

    private static readonly int? CallNumber = !OperatingSystem.IsLinux()
        ? null
        : RuntimeInformation.ProcessArchitecture switch
        {
            Architecture.X64 => 332,
            Architecture.Arm64 or Architecture.RiscV64 or Architecture.LoongArch64 => 291,
            _ => null,
        };

    /// <summary>The status, or null if there is no such file or this system cannot tell.</summary>
    public static FileStatus? Of(string path)
    {
        Span<byte> status = stackalloc byte[Size];
        return CallNumber is { } call && Posix.Status(call, CurrentFolder, path, 0, WantTypeAndInode, status) == 0
            ? new FileStatus(
                (BitConverter.ToUInt16(status[ModeOffset..]) & TypeMask) is not (RegularFile or Folder),
                BitConverter.ToUInt64(status[VolumeOffset..]),
                BitConverter.ToUInt64(status[InodeOffset..])
            )
            : null;
    }
}

/// <summary>Equal for any two names of one file: its status where that is known, and else its resolved path.</summary>
internal readonly record struct FileIdentity(FileStatus? Status, string? Path)
{
    public static FileIdentity Of(string path) =>
        FileStatus.Of(path) is { Inode: > 0 } status ? new(status, null) : new(null, FilePaths.Resolve(path));
}
