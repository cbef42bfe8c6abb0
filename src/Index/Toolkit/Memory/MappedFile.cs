using System.IO.MemoryMappedFiles;

namespace Bwtbin.Index.Memory;

/// <summary>A whole file, which is not empty, mapped for reading.</summary>
internal sealed unsafe class MappedFile : IDisposable
{
    private readonly MemoryMappedViewAccessor view;

    public MappedFile(FileStream file)
    {
        using var mapping = MemoryMappedFile.CreateFromFile(
            file,
            null,
            0,
            MemoryMappedFileAccess.Read,
            HandleInheritability.None,
            leaveOpen: true
        );
        view = mapping.CreateViewAccessor(0, 0, MemoryMappedFileAccess.Read);
        var first = (byte*)view.SafeMemoryMappedViewHandle.DangerousGetHandle() + view.PointerOffset;
        Bytes = new Stored<byte>(new Region<byte>(first, file.Length), IsMapped: true);
        Pages.PreferHuge((nint)first, file.Length);
    }

    public Stored<byte> Bytes { get; }

    public void Dispose() => view.Dispose();
}
