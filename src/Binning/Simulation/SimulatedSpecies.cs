namespace Bwtbin.Binning.Simulation;

/// <summary>A made-up genome, and how deeply it is sequenced.</summary>
internal sealed record SimulatedSpecies(string Name, int Length, double GcContent, double Depth)
{
    /// <summary>
    /// The number of an earlier species in the community that this one descends from, and the fraction of its bases
    /// that have changed since. It keeps that species' length and composition.
    /// </summary>
    public (int Species, double Divergence)? Ancestor { get; init; }

    /// <summary>Whether inserts run across its two ends.</summary>
    public bool IsCircular { get; init; }

    /// <summary>A second strain: the fraction of its bases that differ, and its depth on top of the first's.</summary>
    public (double Divergence, double Depth)? Strain { get; init; }
}
