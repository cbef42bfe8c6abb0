namespace Bwtbin.Binning;

/// <summary>What may be chosen about the default binner.</summary>
public sealed record BinningOptions
{
    /// <summary>The number of bins; null to take it from the data.</summary>
    public int? Bins { get; init; }

    /// <summary>It changes nothing: the default binner makes no random choice.</summary>
    public int Seed { get; init; } = 1;
}
