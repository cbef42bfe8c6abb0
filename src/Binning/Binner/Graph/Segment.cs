using System.Runtime.InteropServices;
using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Graph;

/// <summary>A part of a scaffold with no fork in it. Its reads are binned as one.</summary>
/// <param name="Length">Its bases, the gaps between mates included.</param>
/// <param name="Bases">The bases that reads lay over it.</param>
/// <param name="Fragments">The independent molecules behind those: a pair is one.</param>
/// <param name="OpenEnds">How many of its two ends are ends of the scaffold, which no further read overlaps.</param>
/// <param name="Circle">If its scaffold is closed, the number of that scaffold's first segment; or else −1.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Segment(int Length, float Bases, float Fragments, int OpenEnds, int Circle = -1)
{
    /// <summary>From this length a segment has a composition of its own. Shorter ones are placed afterwards.</summary>
    public const int MinSeedLength = 1000;

    /// <summary>
    /// The fragments to expect here for each unit of depth. Past an open end, no fragment started that would have
    /// overlapped it (Lander and Waterman 1988), so a lone fragment is evidence of low depth.
    /// </summary>
    public double Exposure =>
        Bases > 0 ? ((double)Length * Fragments / Bases) + (OpenEnds * (0.5 - Tuning.Layout.MissedOverlap)) : 0;

    /// <summary>Whether it has more than a few stray reads.</summary>
    public bool IsSolid => Fragments >= Tuning.Layout.MinSolidFragments;

    public double Depth => Bases > 0 ? Fragments / Exposure : 0;
}
