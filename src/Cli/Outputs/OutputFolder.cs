using Bwtbin.Cli.Terminal;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Outputs;

/// <summary>
/// Files that replace their predecessors together, once all are written.
/// A folder made for them goes if they never come.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    private readonly string path;
    private readonly Invocation call;
    private readonly bool isNew;
    private readonly FolderLock guard;
    private readonly CancellationTokenRegistration onCancel;
    private readonly List<PendingFile> files = [];
    private readonly List<(PendingFolder Pending, Func<string, bool> IsOwnName)> folders = [];
    private readonly List<TableWriter> tables = [];
    private PendingFolder? loose;

    public OutputFolder(string path, string name, Invocation call)
    {
        this.path = path = FilePaths.Unambiguous(path);
        this.call = call;
        isNew = !Directory.Exists(path);
        onCancel = call.Run.Cancellation.Register(RemoveIfUnused);
        try
        {
            Directory.CreateDirectory(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                $"cannot make the folder {path}: "
                    + $"{(System.IO.File.Exists(path) ? "a file has that name" : "its parent cannot be written to")}. "
                    + "Name another with -o.",
                error
            );
        }

        guard = new FolderLock(path, name, call.Run.Cancellation);
    }

    /// <summary>Those of the files that other commands read, by their paths within the folder.</summary>
    public SortedDictionary<string, ulong> Checksums { get; } = new(StringComparer.Ordinal);

    public PendingFile File(string name)
    {
        files.Add(call.Output(Path.Combine(path, name)));
        return files[^1];
    }

    public TableWriter Table(string name)
    {
        tables.Add(new TableWriter(File(name)));
        return tables[^1];
    }

    /// <summary>
    /// A folder within this one. Files whose names pass a test are replaced as a set, and others stay.
    /// </summary>
    public PendingFolder Folder(string name, Func<string, bool> isOwnName)
    {
        var inner = Path.Combine(path, name);
        if (System.IO.File.Exists(inner))
        {
            throw new IOException($"cannot make the folder {inner}: a file has that name. Name another with -o.");
        }

        foreach (var file in Directory.Exists(inner) ? new DirectoryInfo(inner).GetFiles() : [])
        {
            if (isOwnName(file.Name))
            {
                call.CheckReplaceable(Path.Combine(inner, file.Name));
            }
        }

        if (!PendingFolder.HoldsOnly(inner, isOwnName))
        {
            call.Warn($"{inner} also holds files that bwtbin did not write. They stay, and may not match this run.");
        }

        var folder = new PendingFolder(inner, call.Run.Cancellation, call.Run.Warnings);
        folders.Add((folder, isOwnName));
        return folder;
    }

    /// <summary>
    /// A place for any number of files that are to lie in this folder itself, and need not be open together.
    /// </summary>
    public PendingFolder Loose(IEnumerable<string> names)
    {
        foreach (var own in names.Select(name => Path.Combine(path, name)))
        {
            call.CheckReplaceable(
                Directory.Exists(own) ? throw new IOException($"{own} is a folder. Name another with -o.") : own
            );
        }

        return loose = new PendingFolder(Path.Combine(path, "loose"), call.Run.Cancellation, call.Run.Warnings);
    }

    /// <summary>Records the checksum of a file that has been written, unless it went into a pipe.</summary>
    public void AddChecksum(string name, PendingFile file)
    {
        if (file.Stream is { CanSeek: true, CanRead: true } written)
        {
            written.Position = 0;
            Checksums[name] = RunCheck.ChecksumOf(written);
        }
    }

    /// <summary>Puts everything on the disk, after which only renames are left to fail.</summary>
    public void Flush()
    {
        tables.ForEach(table => table.Flush());
        files.ForEach(file => file.Flush());
    }

    public void Commit()
    {
        Flush();
        folders.ForEach(folder => folder.Pending.CommitInto(folder.IsOwnName));
        loose?.CommitFilesTo(path);
        files.ForEach(file => file.Commit());
    }

    public void Dispose()
    {
        files.ForEach(file => file.Dispose());
        folders.ForEach(folder => folder.Pending.Dispose());
        loose?.Dispose();
        guard.Dispose();
        onCancel.Dispose();
        RemoveIfUnused();
    }

    private void RemoveIfUnused()
    {
        if (isNew && Directory.Exists(path) && !Directory.EnumerateFileSystemEntries(path).Any())
        {
            Directory.Delete(path);
        }
    }
}
