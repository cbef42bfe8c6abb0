using System.Runtime.InteropServices;
using Bwtbin.Binning.LongReads;
using Bwtbin.Index;

namespace Bwtbin.Binning.Scaffolds;

/// <summary>How noisy the reads are, as their matches suggest.</summary>
/// <param name="ErrorRate">The fraction of all their bases that are errors.</param>
/// <param name="Long">The same for the long reads alone, if there are any.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct ReadNoise(double ErrorRate, NoiseProbe Long)
{
    public static ReadNoise Of(double ofShortReads, LongReadLayout longReads, IndexSummary index)
    {
        var share = longReads.Parts.Sum(part => (double)part.Length) / Math.Max(1, index.Bases);
        return new(double.Lerp(ofShortReads, longReads.Noise.ErrorRate, Math.Min(1, share)), longReads.Noise);
    }
}
