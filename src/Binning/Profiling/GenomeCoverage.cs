using System.Numerics;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Memory;

namespace Bwtbin.Binning.Profiling;

/// <summary>
/// How the reads that go to a genome cover it, and from that whether it is there. Those of a relative differ too much
/// from it, and those of a shared plasmid or gene cover too little of it for their number.
/// </summary>
internal sealed class GenomeCoverage
{
    private readonly double maxDivergence;

    public GenomeCoverage(GenomeSet genomes, int number, MappedSample sample, ReadShares shares)
    {
        var genome = genomes.All[number];
        var (all, ofSpecies, ofStrain) = (0L, 0L, 0L);
        sample.Visit(number, shares, read =>
        {
            var divergence = read.Substitutions / read.Bases.Length;
            all += read.Bases.Length;
            ofSpecies += divergence <= Rules.OfSpecies ? read.Bases.Length : 0;
            ofStrain += divergence <= Rules.OfStrain ? read.Bases.Length : 0;
        });

        // Beside a close strain, the reads that differ more are a relative's. Without one they may be a distant
        // strain's.
        var isClose = 2 * ofStrain > ofSpecies;
        maxDivergence = isClose ? Rules.OfSpecies : Rules.OfDistantStrain;
        var windows = new long[Math.Max(1, genome.Length / Rules.WindowLength)];
        using var scope = new DisposalScope();
        var (covered, substitutions, reads) = (BitVector.Allocate(genome.Length, scope), 0.0, 0L);
        sample.Visit(number, shares, read =>
        {
            if (Counts(read))
            {
                windows[(int)((long)read.Bases.Middle * windows.Length / genome.Length)] += read.Bases.Length;
                (substitutions, reads) = (substitutions + read.Substitutions, reads + 1);
                covered.SetRange(read.Bases.Start, read.Bases.End);
            }
        });

        var (known, counted) = (genomes.Owners[genome.Owners.Start].Known, windows.Sum());
        Depth = UsualMean(windows) * windows.Length / known;
        Breadth = Math.Min(1, (double)CountOf(covered, genome.Length) / known);
        (Identity, ShareCounted) = (
            Math.Min(1, 1 - (substitutions / Math.Max(1, counted))),
            (double)counted / Math.Max(1, all)
        );

        // Too little breadth is reads in a few places. Too much is deep ones there, beside a few strays elsewhere.
        var evenBreadth = 1 - Math.Exp(-Depth);
        IsPresent =
            reads >= Rules.MinReads
            && Depth >= Rules.MinDepth
            && (isClose || ofSpecies >= Rules.MinShareOfSpecies * all)
            && Breadth >= Rules.MinShareOfBreadth * evenBreadth
            && evenBreadth >= Rules.MinShareOfBreadth * Breadth;
    }

    public bool IsPresent { get; }

    /// <summary>The mean, without the windows that lie far deeper than the rest.</summary>
    public double Depth { get; }

    public double Breadth { get; }

    public double Identity { get; }

    /// <summary>The fraction of its reads' bases that are not a relative's.</summary>
    public double ShareCounted { get; }

    private static ProfileTuning Rules => Tuning.Profiles;

    public bool Counts(KeptRead read) => read.Substitutions <= maxDivergence * read.Bases.Length;

    private static double UsualMean(long[] windows)
    {
        var (mean, last) = (windows.Average(), double.MaxValue);
        while (mean < last)
        {
            var most = (Rules.MaxRatioOfWindow * mean) + Rules.SpareBasesOfWindow;
            (last, mean) = (mean, windows.Where(bases => bases <= most).Average());
        }

        return mean;
    }

    private static long CountOf(BitVector bits, int length) =>
        Enumerable
            .Range(0, (length + Word.Size - 1) / Word.Size)
            .Sum(word => (long)BitOperations.PopCount(bits.Window((long)word * Word.Size)));
}
