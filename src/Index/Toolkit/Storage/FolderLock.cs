using System.Text;

namespace Bwtbin.Index.Storage;

/// <summary>
/// Keeps a second run away from one output. The system lets go of the lock however the process ends. Where it ignores
/// locks, the holder's mark in the file still keeps out the runs of the same machine.
/// </summary>
public sealed class FolderLock : IDisposable
{
    private const int LongestMark = 100;

    private readonly string path;
    private readonly FileStream file;
    private readonly CancellationTokenRegistration onCancel;

    /// <summary>Takes the lock.</summary>
    /// <exception cref="IOException">Another run holds it, or the folder cannot be written.</exception>
    /// <param name="folder">Where the lock file goes.</param>
    /// <param name="name">Tells the outputs of one folder apart.</param>
    /// <param name="cancellation">Removes the lock file.</param>
    public FolderLock(string folder, string name, CancellationToken cancellation)
    {
        path = Path.Combine(FilePaths.Unambiguous(folder), $".{name}.bwtbin-lock");
        try
        {
            file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw error is IOException && File.Exists(path)
                ? Taken(folder)
                : new IOException(
                    $"cannot write to {folder}: it is read-only or full. Name another place with -o.",
                    error
                );
        }

        var mark = new byte[LongestMark];
        if (RunMark.Parse(Encoding.ASCII.GetString(mark, 0, file.Read(mark)))?.IsRunning == true)
        {
            file.Dispose();
            throw Taken(folder);
        }

        onCancel = cancellation.Register(Release);
        Sign();
    }

    /// <summary>Lets go of it.</summary>
    public void Dispose()
    {
        onCancel.Dispose();
        Release();
    }

    private static IOException Taken(string folder) =>
        new($"another run is writing to {folder}. Wait for it, or name another output with -o.");

    private void Sign()
    {
        try
        {
            file.SetLength(0);
            file.Write(Encoding.ASCII.GetBytes(RunMark.Own.ToString()));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The name goes first where the system allows it, so that no run can lock a file about to go.</summary>
    private void Release()
    {
        if (file.CanWrite)
        {
            using (file)
            {
                if (OperatingSystem.IsWindows())
                {
                    file.Dispose();
                }

                File.Delete(path);
            }
        }
    }
}
