using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Bwtbin.Index.Execution;

/// <summary>The CPU time of the calling thread. Other systems than Linux get the time that has passed.</summary>
internal static class ThreadClock
{
    private const int ThreadCpuTime = 3;
    private const double SecondsPerNanosecond = 1e-9;

    public static double Seconds =>
        OperatingSystem.IsLinux() && GetTime(ThreadCpuTime, out var time) == 0
            ? time.Seconds + (SecondsPerNanosecond * time.Nanoseconds)
            : Stopwatch.GetElapsedTime(0).TotalSeconds;

    [DllImport("libc", EntryPoint = "clock_gettime")]
    private static extern int GetTime(int clock, out Time time);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Time(nint Seconds, nint Nanoseconds);
}
