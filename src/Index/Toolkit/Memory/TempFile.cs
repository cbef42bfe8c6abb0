using Bwtbin.Index.Storage;
using Microsoft.Win32.SafeHandles;

namespace Bwtbin.Index.Memory;

/// <summary>A file for what does not fit in memory. It has no name, so it goes however the process ends.</summary>
internal sealed class TempFile : IDisposable
{
    private readonly DisposalScope scope = new();
    private readonly string folder;
    private readonly FileStream file;
    private readonly SafeFileHandle handle;
    private bool hasUncheckedWrites;

    public TempFile(string folder)
    {
        this.folder = folder;
        var path = Path.Combine(FilePaths.Unambiguous(folder), $"bwtbin-{Guid.NewGuid():N}.tmp");
        try
        {
            var deletion = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
            file = scope.Add(
                new FileStream(
                    path,
                    FileMode.CreateNew,
                    FileAccess.ReadWrite,
                    FileShare.Delete,
                    bufferSize: 0,
                    deletion
                )
            );
            handle = file.SafeFileHandle;
            File.Delete(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Unwritable(Directory.Exists(folder) ? "it is read-only or full" : "there is no such folder", error);
        }
    }

    public long Length => file.Length;

    /// <summary>Any number of threads may write at once, to different places.</summary>
    public void Write<T>(long offset, Region<T> items)
        where T : unmanaged
    {
        hasUncheckedWrites = true;
        try
        {
            foreach (var chunk in new Stored<T>(items).As<byte>().Scan())
            {
                RandomAccess.Write(handle, chunk.Span, offset);
                offset += chunk.Length;
            }
        }
        catch (IOException error)
        {
            throw Unwritable("it is full, or its disk fails", error);
        }
    }

    /// <summary>Writes at the end, and returns where.</summary>
    public long Append<T>(Region<T> items)
        where T : unmanaged
    {
        var offset = Length;
        Write(offset, items);
        return offset;
    }

    /// <summary>Any number of threads may read at once.</summary>
    public void Read<T>(long offset, Region<T> items)
        where T : unmanaged
    {
        CheckWrites();
        foreach (var chunk in new Stored<T>(items).As<byte>().Scan())
        {
            for (var left = chunk.Span; !left.IsEmpty;)
            {
                var count = RandomAccess.Read(handle, left, offset);
                left =
                    count > 0 ? left[count..] : throw new IOException($"a temporary file in {folder} was cut short.");
                offset += count;
            }
        }
    }

    /// <summary>All that was written, which holds until this is disposed.</summary>
    public Stored<T> Map<T>()
        where T : unmanaged
    {
        CheckWrites();
        return Length == 0 ? default : scope.Add(new MappedFile(file)).Bytes.As<T>();
    }

    public void Dispose() => scope.Dispose();

    // A write that a network file system dropped would read back as zeros.
    private void CheckWrites()
    {
        lock (scope)
        {
            if (hasUncheckedWrites)
            {
                LateErrors.CheckClose(file, $"temporary files in {folder}");
                hasUncheckedWrites = false;
            }
        }
    }

    private IOException Unwritable(string cause, Exception error) =>
        new($"cannot write temporary files in {folder}: {cause}. Name another folder with --tmp-dir.", error);
}
