using Bwtbin.Binning.Sweeps;
using Bwtbin.Index.Reads;

namespace Bwtbin.Binning.Groups;

/// <summary>All that groups and links are made from.</summary>
/// <param name="Catalog">Lengths and mates.</param>
/// <param name="Depths">Each read's depth.</param>
/// <param name="IsMasked">Whether an adapter or a simple repeat takes up part of each read.</param>
/// <param name="Overlaps">The matches between reads.</param>
/// <param name="Scale">The lengths that suit them.</param>
internal sealed record ReadEvidence(
    ReadCatalog Catalog,
    float[] Depths,
    bool[] IsMasked,
    Overlaps Overlaps,
    ReadScale Scale
);
