using System.Runtime.InteropServices;
using System.Text;

namespace Bwtbin.Cli.Terminal;

/// <summary>
/// The limit of 'ulimit -v', which Grid Engine sets. Before the program starts, the runtime reserves half of it for the
/// heap, and glibc 64 MB for each thread. But most of bwtbin's memory lies outside the heap.
/// </summary>
internal static class AddressSpace
{
    private const int AddressSpaceLimit = 9;
    private const int PartsPerHeap = 4;
    private const string HeapRange = "DOTNET_GCRegionRange";

    private static readonly nuint Limit =
        OperatingSystem.IsLinux() && GetLimit(AddressSpaceLimit, out var limits) == 0 ? limits.Current : nuint.MaxValue;

    public static bool IsLimited => Limit != nuint.MaxValue;

    /// <summary>
    /// Under a limit, starts the program again in this process with smaller reservations, which only the environment
    /// can ask for. If that fails, the run goes on as it is.
    /// </summary>
    public static void Spare()
    {
        const string CommandLine = "/proc/self/cmdline";
        if (!IsLimited || Environment.GetEnvironmentVariable(HeapRange) is not null || !File.Exists(CommandLine))
        {
            return;
        }

        _ = SetVariable(Text(HeapRange), Text($"{Limit / PartsPerHeap:X}"), overwrite: 1);
        _ = SetVariable(Text("MALLOC_ARENA_MAX"), Text("1"), overwrite: 0);
        RemoveDebuggerPipes();
        var words = File.ReadAllText(CommandLine)[..^1].Split('\0');
        _ = Execute(Text(Environment.ProcessPath!), [.. words.Select(Marshal.StringToCoTaskMemUTF8), 0]);

        static byte[] Text(string text) => Encoding.UTF8.GetBytes($"{text}\0");
    }

    /// <summary>The runtime removes its own only when it ends.</summary>
    private static void RemoveDebuggerPipes()
    {
        foreach (
            var kind in Directory.Exists(Path.GetTempPath())
                ? ["dotnet-diagnostic", "clr-debug-pipe"]
                : Array.Empty<string>()
        )
        {
            Array.ForEach(Directory.GetFiles(Path.GetTempPath(), $"{kind}-{Environment.ProcessId}-*"), File.Delete);
        }
    }

    [DllImport("libc", EntryPoint = "getrlimit")]
    private static extern int GetLimit(int resource, out Limits limits);

    [DllImport("libc", EntryPoint = "setenv")]
    private static extern int SetVariable(byte[] name, byte[] value, int overwrite);

    [DllImport("libc", EntryPoint = "execv")]
    private static extern int Execute(byte[] path, nint[] words);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Limits(nuint Current, nuint Maximum);
}
