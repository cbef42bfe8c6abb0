using System.Runtime.InteropServices;

namespace Bwtbin.Cli.Terminal;

/// <summary>The file that an internal error leaves: what was run, on what, and the stack trace.</summary>
internal static class ErrorReport
{
    /// <summary>Writes it, and says where. The current folder comes first, since a cluster clears the other.</summary>
    public static string Leave(Exception error) => Leave(error, [Environment.CurrentDirectory, Path.GetTempPath()]);

    /// <summary>The same, in the first of some folders that takes it.</summary>
    public static string Leave(Exception error, string[] folders)
    {
        string[] lines =
        [
            $"bwtbin {typeof(ErrorReport).Assembly.GetName().Version?.ToString(3)}",
            $"{RuntimeInformation.OSDescription}, {RuntimeInformation.RuntimeIdentifier}",
            string.Join(' ', Environment.GetCommandLineArgs()),
            error.ToString(),
        ];
        var name = $"bwtbin-error-{DateTime.UtcNow:yyyyMMdd-HHmmss}-{Environment.ProcessId}.txt";
        foreach (var folder in folders)
        {
            var path = Path.Combine(folder, name);
            try
            {
                using var file = new StreamWriter(new FileStream(path, FileMode.CreateNew));
                Array.ForEach(lines, file.WriteLine);
                file.Flush();
                return $"Please report it, and send {path}.";
            }
            catch (Exception refusal) when (refusal is IOException or UnauthorizedAccessException)
            {
                // The next folder may take it.
            }
        }

        return $"Please report it with this trace, for which no folder had room:\n{error.StackTrace}";
    }
}
