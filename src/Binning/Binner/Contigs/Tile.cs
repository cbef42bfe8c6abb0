using System.Runtime.InteropServices;

namespace Bwtbin.Binning.Contigs;

/// <summary>Some bases of a read. A segment's tiles cover it once, and stand in for its consensus.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Tile(int Piece, int Offset, int Length);
