namespace Bwtbin.Index.Reads;

/// <summary>The reads of one specimen.</summary>
/// <param name="Name">Empty if the sample was given none.</param>
/// <param name="Reads">The number of its reads.</param>
public sealed record Sample(string Name, int Reads);
