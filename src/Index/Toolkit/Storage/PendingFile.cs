namespace Bwtbin.Index.Storage;

/// <summary>
/// A file written under a temporary name beside its target, and renamed only when complete. Disposing it sooner,
/// or cancelling, deletes it and leaves the target as it was. A device, a pipe or a descriptor is written to directly.
/// </summary>
public sealed class PendingFile : IDisposable
{
    private readonly Lock gate = new();
    private readonly string path;
    private readonly string target;
    private readonly string? temporary;
    private readonly CancellationToken cancellation;
    private readonly CancellationTokenRegistration onCancel;

    /// <summary>Starts the file, and removes what killed runs left of it.</summary>
    /// <exception cref="IOException">The path cannot be written.</exception>
    public PendingFile(string path, CancellationToken cancellation, IProgress<string>? warnings = null)
    {
        (this.path, this.cancellation) = (path, cancellation);
        target = FilePaths.Resolve(path);
        if (Directory.Exists(target))
        {
            throw new IOException($"cannot write {path}: it is a folder. Name a file.");
        }

        temporary = FilePaths.IsWrittenThrough(path) ? null : new PartialNames(target).Take();
        onCancel = cancellation.Register(DeleteTemporary);
        Stream = temporary is null ? OpenDirectly() : CreateTemporary(warnings);
    }

    /// <summary>Where the content goes. It has no buffer.</summary>
    public Stream Stream { get; }

    /// <summary>Puts the content on the disk, after which only the rename is left to fail.</summary>
    public void Flush()
    {
        if (temporary is null)
        {
            Stream.Flush();
        }
        else
        {
            LateErrors.Sync((FileStream)Stream, path);
        }
    }

    /// <summary>Puts the file in its target's place.</summary>
    public void Commit()
    {
        Flush();
        lock (gate)
        {
            cancellation.ThrowIfCancellationRequested();
            Stream.Dispose();
            if (temporary is not null)
            {
                File.Move(temporary, target, overwrite: true);
            }
        }
    }

    /// <summary>Deletes the file, unless it was committed.</summary>
    public void Dispose()
    {
        onCancel.Dispose();
        Stream.Dispose();
        DeleteTemporary();
    }

    private Stream OpenDirectly() =>
        FilePaths.DescriptorOf(path) is { } descriptor
            ? new DescriptorStream(descriptor, path)
            : new FileStream(
                FilePaths.Unambiguous(path),
                FileMode.Open,
                FileAccess.Write,
                FileShare.ReadWrite,
                bufferSize: 0
            );

    private FileStream CreateTemporary(IProgress<string>? warnings)
    {
        try
        {
            new PartialNames(target).RemoveAbandoned(warnings);
            lock (gate)
            {
                cancellation.ThrowIfCancellationRequested();
                return new FileStream(
                    temporary!,
                    FileMode.CreateNew,
                    FileAccess.ReadWrite,
                    FileShare.None,
                    bufferSize: 0
                );
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            var cause =
                error is DirectoryNotFoundException ? "its folder does not exist" : "its folder is read-only or full";
            throw new IOException($"cannot write {path}: {cause}. Name another place.", error);
        }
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
