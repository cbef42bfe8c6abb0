namespace Bwtbin.Binning.Chains;

/// <summary>The links between the groups of two chains.</summary>
/// <param name="First">One chain.</param>
/// <param name="Second">The other.</param>
/// <param name="Strength">That of the strongest link, whether or not it runs through a repeat.</param>
/// <param name="IsTrusted">Whether one of the links is between true neighbours, as far as can be told.</param>
internal readonly record struct ChainLink(int First, int Second, float Strength, bool IsTrusted)
{
    public int Other(int chain) => chain == First ? Second : First;
}
