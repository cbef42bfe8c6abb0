namespace Bwtbin.Index.Storage;

/// <summary>
/// A file written under a temporary name beside its target, and renamed only when complete. Disposing it sooner,
/// or cancelling, deletes it and leaves the target as it was. A device or a pipe is written to directly.
/// </summary>
internal sealed class PendingFile : IDisposable
{
    private readonly Lock gate = new();
    private readonly string target;
    private readonly string? temporary;
    private readonly FileStream stream;
    private readonly CancellationToken cancellation;
    private readonly CancellationTokenRegistration onCancel;

    public PendingFile(string path, CancellationToken cancellation)
    {
        this.cancellation = cancellation;
        var device = OpenIfDevice(path);
        target = device is null ? FilePaths.Resolve(path) : path;
        temporary = device is null ? Path.Combine(Path.GetDirectoryName(target)!, $".bwtbin-{Guid.NewGuid():N}.partial") : null;
        onCancel = cancellation.Register(DeleteTemporary);
        lock (gate)
        {
            cancellation.ThrowIfCancellationRequested();
            stream = device ?? Create(temporary!, path);
        }
    }

    public Stream Stream => stream;

    /// <summary>Puts the content on the disk, after which only the rename is left to fail.</summary>
    public void Close()
    {
        if (stream.CanWrite)
        {
            stream.Flush(flushToDisk: temporary is not null);
            stream.Dispose();
        }
    }

    public void Commit()
    {
        Close();
        lock (gate)
        {
            cancellation.ThrowIfCancellationRequested();
            if (temporary is not null)
            {
                File.Move(temporary, target, overwrite: true);
            }
        }
    }

    public void Dispose()
    {
        onCancel.Dispose();
        stream.Dispose();
        DeleteTemporary();
    }

    private static FileStream Create(string temporary, string path)
    {
        try
        {
            return new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.Read | FileShare.Delete, bufferSize: 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            var cause = error is DirectoryNotFoundException ? "its folder does not exist" : "its folder cannot be written to";
            throw new IOException($"cannot write {path}: {cause}. Name another place with -o.", error);
        }
    }

    // Renaming over /dev/null or a named pipe would replace it with a plain file.
    private static FileStream? OpenIfDevice(string path)
    {
        if (Directory.Exists(path))
        {
            throw new IOException($"cannot write {path}: it is a folder. Name a file.");
        }

        return FilePaths.IsDevice(path) ? new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0) : null;
    }

    private void DeleteTemporary()
    {
        lock (gate)
        {
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }
        }
    }
}
