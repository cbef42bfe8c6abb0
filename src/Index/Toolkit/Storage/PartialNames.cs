namespace Bwtbin.Index.Storage;

/// <summary>
/// The hidden names that a file or folder has beside its target until it is whole. Each shows its writer.
/// </summary>
/// <param name="target">A resolved path.</param>
internal sealed class PartialNames(string target)
{
    private const string Suffix = ".partial";

    // In letters of up to four bytes, which leaves room for the rest in a name of 255.
    private const int LongestStem = 40;

    private static int taken;

    private readonly string folder = Path.GetDirectoryName(target)!;
    private readonly string prefix =
        $".{string.Concat(Path.GetFileName(target).EnumerateRunes().Take(LongestStem))}.bwtbin-";

    /// <summary>A path that no other writer uses.</summary>
    public string Take() => Path.Combine(folder, $"{prefix}{RunMark.Own}-{Interlocked.Increment(ref taken)}{Suffix}");

    /// <summary>Removes what was left by runs that have surely ended, and warns of what may have been.</summary>
    public void RemoveAbandoned(IProgress<string>? warnings)
    {
        foreach (var entry in new DirectoryInfo(folder).GetFileSystemInfos($"*{Suffix}"))
        {
            if (!entry.Name.StartsWith(prefix, StringComparison.Ordinal))
            {
                continue;
            }

            var writer = RunMark.Parse(entry.Name[prefix.Length..]);
            if (writer?.IsRunning != true && !(writer?.HasEnded == true && TryDelete(entry)))
            {
                warnings?.Report(
                    $"{entry.FullName} is another run's unfinished output, maybe from another machine. "
                        + "Delete it once that run has ended."
                );
            }
        }
    }

    private static bool TryDelete(FileSystemInfo entry)
    {
        try
        {
            if (entry is DirectoryInfo directory)
            {
                directory.Delete(recursive: true);
            }
            else
            {
                entry.Delete();
            }

            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return !Path.Exists(entry.FullName);
        }
    }
}
