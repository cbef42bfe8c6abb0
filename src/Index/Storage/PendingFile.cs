namespace Bwtbin.Index.Storage;

/// <summary>
/// A file written under a temporary name beside its target, and renamed only when complete. Disposing it sooner,
/// or cancelling, deletes it and leaves the target as it was. A device or a pipe is written to directly.
/// </summary>
/// <remarks>
/// The writer holds a lock on the temporary file, so one that nobody holds was left by a run that was killed.
/// </remarks>
internal sealed class PendingFile : IDisposable
{
    private const string Suffix = ".partial";
    private const int LongestStem = 60;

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
        temporary = device is null
            ? Path.Combine(Path.GetDirectoryName(target)!, $"{PrefixOf(target)}{Guid.NewGuid():N}{Suffix}")
            : null;
        onCancel = cancellation.Register(DeleteTemporary);
        lock (gate)
        {
            cancellation.ThrowIfCancellationRequested();
            stream = device ?? Create(temporary!, path);
        }
    }

    public Stream Stream => stream;

    /// <summary>Puts the content on the disk, after which only the rename is left to fail.</summary>
    public void Flush() => stream.Flush(flushToDisk: temporary is not null);

    public void Commit()
    {
        Flush();
        lock (gate)
        {
            cancellation.ThrowIfCancellationRequested();
            if (OperatingSystem.IsWindows())
            {
                stream.Dispose();
            }

            if (temporary is not null)
            {
                File.Move(temporary, target, overwrite: true);
            }

            stream.Dispose();
        }
    }

    public void Dispose()
    {
        onCancel.Dispose();
        stream.Dispose();
        DeleteTemporary();
    }

    private static string PrefixOf(string target) =>
        $".{string.Concat(Path.GetFileName(target).EnumerateRunes().Take(LongestStem))}.bwtbin-";

    // Renaming over /dev/null or a named pipe would replace it with a plain file.
    private static FileStream? OpenIfDevice(string path)
    {
        if (Directory.Exists(path))
        {
            throw new IOException($"cannot write {path}: it is a folder. Name a file.");
        }

        return FilePaths.IsDevice(path)
            ? new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0)
            : null;
    }

    private static void DeleteIfAbandoned(string path)
    {
        try
        {
            new FileStream(
                path,
                FileMode.Open,
                FileAccess.Write,
                FileShare.None,
                bufferSize: 0,
                FileOptions.DeleteOnClose
            ).Dispose();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Another run is still writing it, or it is another user's.
        }
    }

    private FileStream Create(string file, string path)
    {
        try
        {
            foreach (
                var other in Directory
                    .GetFiles(Path.GetDirectoryName(file)!, $"*{Suffix}")
                    .Where(other => Path.GetFileName(other).StartsWith(PrefixOf(target), StringComparison.Ordinal))
            )
            {
                DeleteIfAbandoned(other);
            }

            return new FileStream(file, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            var cause =
                error is DirectoryNotFoundException ? "its folder does not exist" : "its folder is read-only or full";
            throw new IOException($"cannot write {path}: {cause}. Name another place with -o.", error);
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
