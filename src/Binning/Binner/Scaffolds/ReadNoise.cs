using System.Runtime.InteropServices;

namespace Bwtbin.Binning.Scaffolds;

/// <summary>How noisy the reads are, as their matches suggest.</summary>
/// <param name="ErrorRate">The fraction of their bases that are errors. Beyond about 4% it runs low.</param>
/// <param name="PoorLongReads">The fraction of the long reads that may have too many errors to match any other.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct ReadNoise(double ErrorRate, double PoorLongReads);
