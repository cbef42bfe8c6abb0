namespace Bwtbin.Index.Traversal;

/// <summary>
/// A right-maximal string of the reads and their reverse complements. Every end of a read counts as a different symbol.
/// </summary>
/// <param name="Depth">The length of the string.</param>
/// <param name="Start">The first row that it prefixes.</param>
/// <param name="Size">The rows that it prefixes: its occurrences on both strands.</param>
/// <param name="RepeatedExtensions">The bases that follow it at least twice.</param>
/// <param name="IsLeftMaximal">Whether its occurrences are not all preceded by one base.</param>
public readonly record struct SuffixNode(int Depth, long Start, long Size, int RepeatedExtensions, bool IsLeftMaximal);
