namespace Bwtbin.Index.Storage;

/// <summary>
/// A folder written under a temporary name beside its target, which it replaces whole once it is complete. Disposing it
/// sooner, or cancelling, deletes it and leaves the target as it was.
/// </summary>
public sealed class PendingFolder : IDisposable
{
    private readonly Lock gate = new();
    private readonly string staging;
    private readonly string replaced;
    private readonly FolderLock guard;
    private readonly CancellationToken cancellation;
    private readonly CancellationTokenRegistration onCancel;

    /// <summary>Starts the folder, and removes what killed runs left of it.</summary>
    /// <exception cref="IOException">It cannot be written, or is another run's.</exception>
    public PendingFolder(string path, CancellationToken cancellation, IProgress<string>? warnings = null)
    {
        (Target, this.cancellation) = (FilePaths.Resolve(path), cancellation);
        var parent = Directory.CreateDirectory(Path.GetDirectoryName(Target)!).FullName;
        var name = Path.GetFileName(Target);
        guard = new FolderLock(parent, name, cancellation);
        var partials = new PartialNames(Target);
        staging = partials.Take();
        replaced = Path.Combine(parent, $".{name}.bwtbin-old.partial");
        RestoreReplaced();
        partials.RemoveAbandoned(warnings);
        Directory.CreateDirectory(staging);
        onCancel = cancellation.Register(Tidy);
    }

    /// <summary>The resolved path of the folder to be replaced.</summary>
    internal string Target { get; }

    /// <summary>Whether nothing is at a path, or a folder in which every name passes a test.</summary>
    public static bool HoldsOnly(string path, Func<string, bool> isOwnName) =>
        FilePaths.Resolve(path) is var target
        && !File.Exists(target)
        && (
            !Directory.Exists(target)
            || new DirectoryInfo(target).GetFileSystemInfos().All(entry => isOwnName(entry.Name))
        );

    /// <summary>Writes one file, and puts it on the disk. The stream has no buffer.</summary>
    public void Write(string name, Action<Stream> write)
    {
        using var stream = Append(name);
        write(stream);
        LateErrors.Sync(stream, Path.Combine(Target, name));
    }

    /// <summary>Puts the folder in its target's place.</summary>
    public void Commit()
    {
        lock (gate)
        {
            cancellation.ThrowIfCancellationRequested();
            if (Directory.Exists(Target))
            {
                Directory.Move(Target, replaced);
            }

            Directory.Move(staging, Target);
        }
    }

    /// <summary>
    /// Puts the files into a target that may hold others too. Those stay, and those whose names pass a test go.
    /// </summary>
    public void CommitInto(Func<string, bool> isOwnName)
    {
        if (HoldsOnly(Target, isOwnName))
        {
            Commit();
            return;
        }

        lock (gate)
        {
            cancellation.ThrowIfCancellationRequested();
            Array.ForEach(
                Array.FindAll(Directory.GetFiles(Target), old => isOwnName(Path.GetFileName(old))),
                File.Delete
            );
            CommitFilesTo(Target);
        }
    }

    /// <summary>Deletes the folder, unless it was committed.</summary>
    public void Dispose()
    {
        onCancel.Dispose();
        Tidy();
        guard.Dispose();
    }

    /// <summary>Moves the files into another folder, over their namesakes.</summary>
    public void CommitFilesTo(string folder)
    {
        lock (gate)
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (var file in Directory.GetFiles(staging))
            {
                File.Move(file, Path.Combine(folder, Path.GetFileName(file)), overwrite: true);
            }
        }
    }

    /// <summary>Opens a file at its end. Any number of threads may at once.</summary>
    internal FileStream Append(string name)
    {
        lock (gate)
        {
            cancellation.ThrowIfCancellationRequested();
            var path = Path.Combine(staging, name);
            return new FileStream(path, FileMode.Append, FileAccess.Write, FileShare.Delete, bufferSize: 0);
        }
    }

    /// <summary>
    /// If a run ended between its two renames, the earlier folder goes back.
    /// If after them, that folder has a successor.
    /// </summary>
    private void RestoreReplaced()
    {
        if (Directory.Exists(replaced) && Directory.Exists(Target))
        {
            Directory.Delete(replaced, recursive: true);
        }
        else if (Directory.Exists(replaced))
        {
            Directory.Move(replaced, Target);
        }
    }

    private void Tidy()
    {
        lock (gate)
        {
            RestoreReplaced();
            if (Directory.Exists(staging))
            {
                Directory.Delete(staging, recursive: true);
            }
        }
    }
}
