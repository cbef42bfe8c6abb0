namespace Bwtbin.Index.Sequences;

/// <summary>Up to 32 consecutive bases of a piece.</summary>
/// <param name="Piece">The piece.</param>
/// <param name="FromEnd">How many bases before its end they start.</param>
/// <param name="Codes">Two bits for each, the first in the lowest; zeros past the end of the piece.</param>
internal readonly record struct PackedBases(int Piece, int FromEnd, ulong Codes);
