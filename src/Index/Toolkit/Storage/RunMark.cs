using System.Diagnostics;
using System.Globalization;
using System.IO.Hashing;
using System.Text;

namespace Bwtbin.Index.Storage;

/// <summary>
/// Names the process that writes an unfinished file. A free lock does not show that the writer is gone, since a
/// cluster's file system may ignore locks or keep them to one node. Only the writer's own machine can tell.
/// </summary>
/// <param name="Machine">A hash of all that decides which processes can be seen: the boot, container and user.</param>
/// <param name="Id">The process's number.</param>
/// <param name="Start">Tells it from a later process of that number.</param>
internal sealed record RunMark(string Machine, int Id, string Start)
{
    // Of the fields of /proc/PID/stat that follow the program's name.
    private const int StartField = 19;

    public static RunMark Own { get; } =
        new(ThisMachine(), Environment.ProcessId, StartOf(Environment.ProcessId) ?? "");

    public bool IsRunning => CanBeSeen && StartOf(Id) == Start;

    /// <summary>Whether the process has surely ended. One on another machine is neither this nor running.</summary>
    public bool HasEnded => CanBeSeen && StartOf(Id) != Start;

    private bool CanBeSeen => Machine == Own.Machine && Own.Start.Length > 0;

    /// <summary>The mark that a text starts with, if it has one.</summary>
    public static RunMark? Parse(string text) =>
        text.Split('-', '.') is [var machine, var id, var start, ..]
        && int.TryParse(id, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            ? new RunMark(machine, number, start)
            : null;

    public override string ToString() => $"{Machine}-{Id}-{Start}";

    private static string ThisMachine()
    {
        var facts = string.Join(
            '\n',
            Environment.MachineName,
            Environment.UserName,
            TextOf("/proc/sys/kernel/random/boot_id"),
            OperatingSystem.IsLinux() ? new FileInfo("/proc/self/ns/pid").LinkTarget : null
        );
        return $"{XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(facts)):x16}";
    }

    /// <summary>When a process started, in the system's own units, or null if it is not running.</summary>
    private static string? StartOf(int id)
    {
        if (OperatingSystem.IsLinux())
        {
            var fields = TextOf($"/proc/{id}/stat")?.Split(") ")[^1].Split(' ');
            var isZombie = fields is ["Z", ..];
            return isZombie ? null : fields?.ElementAtOrDefault(StartField);
        }

        var process = Array.Find(Process.GetProcesses(), other => other.Id == id);
        return process?.StartTime.ToFileTimeUtc().ToString(CultureInfo.InvariantCulture);
    }

    private static string? TextOf(string path)
    {
        try
        {
            return File.ReadAllText(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
