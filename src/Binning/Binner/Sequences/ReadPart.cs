using System.Runtime.InteropServices;

namespace Bwtbin.Binning.Sequences;

/// <summary>
/// The bases of a long read that are one stretch of one molecule: no adapter, and one side of a chimera.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct ReadPart(int Read, Interval Bases)
{
    /// <summary>What is left beside a cut is mostly junk if it is shorter.</summary>
    public const int MinLength = 300;

    public int Length => Bases.Length;

    /// <summary>Some of its bases, which count from its own start.</summary>
    public ReadPart Slice(Interval bases) =>
        new(Read, new Interval(Bases.Start + bases.Start, Bases.Start + bases.End));
}
