using System.Runtime.InteropServices;

namespace Bwtbin.Binning.Graph;

/// <summary>How two segments are related.</summary>
internal enum LinkKind
{
    /// <summary>They are neighbours in a scaffold, cut apart only for their length.</summary>
    Adjacent,

    /// <summary>They are neighbours in a scaffold, with a fork between them.</summary>
    AcrossFork,

    /// <summary>One ends a scaffold, and leads into the other at a fork.</summary>
    Branch,

    /// <summary>The same, but only one pair says so, and that may be a chimera.</summary>
    Mates,

    /// <summary>Both hold a copy of one sequence, such as a mobile element.</summary>
    Repeat,

    /// <summary>They align over a gene or more, but differ as two species do.</summary>
    Homology,
}

/// <summary>What ties two segments together.</summary>
/// <param name="First">One segment.</param>
/// <param name="Second">The other.</param>
/// <param name="Kind">How they are related.</param>
/// <param name="Matched">The bases that they share.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct SegmentLink(int First, int Second, LinkKind Kind, int Matched = 0)
{
    public bool IsInScaffold => Kind is LinkKind.Adjacent or LinkKind.AcrossFork;

    public int Other(int segment) => segment == First ? Second : First;
}
