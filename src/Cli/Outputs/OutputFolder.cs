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
    private readonly List<TableWriter> tables = [];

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

    public void Commit()
    {
        tables.ForEach(table => table.Flush());
        files.ForEach(file => file.Flush());
        files.ForEach(file => file.Commit());
    }

    public void Dispose()
    {
        files.ForEach(file => file.Dispose());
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
