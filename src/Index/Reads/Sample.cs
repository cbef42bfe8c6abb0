namespace Bwtbin.Index.Reads;

/// <summary>A run of consecutive reads that were sequenced together.</summary>
/// <param name="Name">Empty if the sample was given none.</param>
/// <param name="Reads">The number of its reads.</param>
public sealed record Sample(string Name, int Reads);
