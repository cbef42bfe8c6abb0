using System.Runtime.InteropServices;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index;

namespace Bwtbin.Binning.Graph;

/// <summary>How noisy the reads are, as their matches suggest.</summary>
/// <param name="ErrorRate">The fraction of all their bases that are errors.</param>
/// <param name="Long">The same for the long reads alone, if there are any.</param>
/// <param name="SplitShare">The fraction of the reads that were found to be chimeras, and cut.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct ReadNoise(double ErrorRate, NoiseProbe Long, double SplitShare = 0)
{
    public bool IsChimeric => SplitShare >= Tuning.Resolve.MinShareIfChimeric;

    /// <summary>A way of the genome has a molecule across it for at most so much depth.</summary>
    public double DepthPerMolecule =>
        IsChimeric ? Tuning.Resolve.DepthPerMoleculeIfChimeric : Tuning.Resolve.DepthPerMolecule;

    /// <summary>So many molecules are not weak at some depth.</summary>
    public int EnoughFor(double depth) => 1 + (int)(depth / DepthPerMolecule);

    /// <summary>
    /// Whether so few molecules across a junction are likelier to be chimeras than a way of the genome.
    /// </summary>
    public bool IsWeak(int molecules, double depth) => molecules * DepthPerMolecule < depth;

    public static ReadNoise Of(double ofShortReads, NoiseProbe ofLong, ReadPart[] parts, IndexSummary index)
    {
        var share = parts.Sum(part => (double)part.Length) / Math.Max(1, index.Bases);
        return new(double.Lerp(ofShortReads, ofLong.ErrorRate, Math.Min(1, share)), ofLong);
    }
}
