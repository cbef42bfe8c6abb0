using System.Globalization;

namespace Bwtbin.Index.Storage;

/// <summary>
/// What a path really names. .NET takes 'link/..' for the folder that holds the link, and the kernel for the one that
/// holds its target. So every path that a user gives passes through here before .NET sees it.
/// </summary>
public static class FilePaths
{
    private const string Parent = "..";

    // As in Linux.
    private const int MaxLinks = 40;

    private static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    /// <summary>The absolute path with every symbolic link followed. The file need not exist.</summary>
    public static string Resolve(string path)
    {
        var resolved = Environment.CurrentDirectory;
        var rest = new Stack<string>();
        var links = 0;
        Enter(path);
        while (rest.TryPop(out var name))
        {
            var next = Path.Join(resolved, name);
            if (name == Parent)
            {
                resolved = Directory.Exists(resolved)
                    ? Path.GetDirectoryName(resolved) ?? resolved
                    : throw new IOException($"{path} leads through {resolved}, which is no folder. Check the path.");
            }
            else if ((rest.Count > 0 || !HoldsDescriptors(resolved)) && new FileInfo(next).LinkTarget is { } target)
            {
                Enter(++links <= MaxLinks ? target : throw new IOException($"{path} is a loop of symbolic links."));
            }
            else
            {
                resolved = next;
            }
        }

        return resolved;

        void Enter(string text)
        {
            var root = Path.GetPathRoot(text) ?? "";
            resolved = root.Length > 0 ? root : resolved;
            foreach (var name in text[root.Length..].Split(Separators).Where(name => name is not ("" or ".")).Reverse())
            {
                rest.Push(name);
            }
        }
    }

    /// <summary>
    /// A path that means to .NET what this one means to the kernel. It is the same one where it can be.
    /// </summary>
    public static string Unambiguous(string path)
    {
        var names = path.Split(Separators);
        var last = Array.LastIndexOf(names, Parent);
        if (last < 0 || OperatingSystem.IsWindows())
        {
            return path;
        }

        var head = string.Join(Path.DirectorySeparatorChar, names[..(last + 1)]);
        var folder = Resolve(head);
        return folder == Resolve(Path.GetFullPath(head)) ? path : folder + path[head.Length..];
    }

    /// <summary>Whether a path leads to something in a folder.</summary>
    public static bool IsWithin(string path, string folder) =>
        Resolve(path).StartsWith(Resolve(folder) + Path.DirectorySeparatorChar, StringComparison.Ordinal);

    /// <summary>The descriptor of this process that a path names, as /dev/stdout and /proc/self/fd/3 do.</summary>
    internal static int? DescriptorOf(string path)
    {
        var resolved = Resolve(path);
        return
            HoldsDescriptors(Path.GetDirectoryName(resolved))
            && int.TryParse(Path.GetFileName(resolved), NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            ? number
            : null;
    }

    /// <summary>Whether a path names a pipe, a terminal or another device, without opening it.</summary>
    public static bool IsDevice(string path) =>
        FileStatus.Of(path)?.IsDevice ?? (Path.GetDirectoryName(path) is "/dev" or "/dev/fd" && File.Exists(path));

    /// <summary>
    /// Whether an output goes straight to this path, since a rename would put a plain file in its place.
    /// </summary>
    public static bool IsWrittenThrough(string path) => IsDevice(path) || DescriptorOf(path) is not null;

    private static bool HoldsDescriptors(string? folder) =>
        folder == "/dev/fd"
        || (folder?.EndsWith("/fd", StringComparison.Ordinal) == true && folder == OwnDescriptors());

    private static string OwnDescriptors() => $"/proc/{new FileInfo("/proc/self").LinkTarget}/fd";
}
