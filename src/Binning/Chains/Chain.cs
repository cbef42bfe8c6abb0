using Bwtbin.Binning.Groups;

namespace Bwtbin.Binning.Chains;

/// <summary>Reads that are binned as one.</summary>
/// <param name="Stretch">Their span and depth.</param>
/// <param name="IsWhole">Whether they are a small molecule that links to nothing else.</param>
internal readonly record struct Chain(Stretch Stretch, bool IsWhole)
{
    /// <summary>
    /// From this span a chain has composition enough to help shape the bins. Shorter ones are placed afterwards.
    /// </summary>
    public const float AnchorSpan = 1500;

    public double Span => Stretch.Span;
}
