using Bwtbin.Index.Execution;
using Bwtbin.Index.Storage;

namespace Bwtbin.Index.Format;

/// <summary>Files that only save time, and so are no loss if they cannot be written.</summary>
internal static class Caches
{
    public static void TrySave(string path, Action<string, CancellationToken> save, RunContext run)
    {
        try
        {
            save(FilePaths.IsWrittenThrough(path) ? throw new IOException() : path, run.Cancellation);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            run.Notes?.Report($"{path} cannot be written, so the next run will repeat this work.");
        }
    }
}
