namespace Bwtbin.Cli.Outputs;

/// <summary>Keeps a second run away from one output. The system lets go of it however the process ends.</summary>
internal sealed class FolderLock : IDisposable
{
    private readonly FileStream file;
    private readonly CancellationTokenRegistration onCancel;

    /// <param name="folder">Where the lock file goes.</param>
    /// <param name="name">Tells the outputs of one folder apart.</param>
    /// <param name="cancellation">Removes the lock file.</param>
    public FolderLock(string folder, string name, CancellationToken cancellation)
    {
        var path = Path.Combine(folder, $".{name}.bwtbin-lock");
        try
        {
            file = new FileStream(
                path,
                FileMode.OpenOrCreate,
                FileAccess.Write,
                FileShare.None,
                bufferSize: 0,
                FileOptions.DeleteOnClose
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                error is IOException && File.Exists(path)
                    ? $"another run is writing to {folder}. Wait for it, or name another output with -o."
                    : $"cannot write to {folder}: it is read-only or full. Name another place with -o.",
                error
            );
        }

        onCancel = cancellation.Register(file.Dispose);
    }

    public void Dispose()
    {
        onCancel.Dispose();
        file.Dispose();
    }
}
