using System.Runtime.InteropServices;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Graph;

/// <summary>The bases that one sample's reads have at a position where some sample differs from the contig.</summary>
/// <param name="Position">From 0, along the contigs of the bin, one after the other.</param>
/// <param name="Counts">The reads with each base, in 16 bits each, from A up. Deeper counts are scaled to fit.</param>
/// <param name="Own">The code of the contig's base.</param>
/// <param name="Present">A bit for each base that errors would seldom give so often at any one position.</param>
/// <param name="Called">A bit for each that they would hardly give anywhere in a genome.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Alleles(long Position, ulong Counts, byte Own, byte Present, byte Called)
{
    /// <summary>A position that fewer of a sample's reads cover is not compared.</summary>
    public const int MinDepth = 5;

    private const int CountBits = 16;

    // A base needs this share of the reads, as in inStrain; and errors must give it so many with less than one of
    // these chances.
    private const double MinFrequency = 0.05;
    private const double ChanceIfPresent = 1e-3;
    private const double ChanceIfCalled = 1e-6;

    public int Depth => this[0] + this[1] + this[2] + this[3];

    /// <summary>The code of the commonest base. A tie goes to the contig's.</summary>
    public int Commonest
    {
        get
        {
            int best = Own;
            for (var code = 0; code < Dna.Size; code++)
            {
                best = this[code] > this[best] ? code : best;
            }

            return best;
        }
    }

    /// <summary>Whether the reads surely have two bases here.</summary>
    public bool IsMixed => !byte.IsPow2(Called);

    public int this[int code] => (ushort)(Counts >> (code * CountBits));

    /// <param name="position">The position.</param>
    /// <param name="own">The code of the contig's base.</param>
    /// <param name="counts">The reads with each base.</param>
    /// <param name="errorRate">The chance that a read has some wrong base.</param>
    public static Alleles Of(long position, int own, ReadOnlySpan<int> counts, double errorRate)
    {
        var depth = counts[0] + counts[1] + counts[2] + counts[3];
        var (packed, present, called) = (0UL, 0, 0);
        for (var code = 0; code < Dna.Size; code++)
        {
            var fitting = (long)counts[code] * ushort.MaxValue / Math.Max(ushort.MaxValue, depth);
            packed |= (ulong)fitting << (code * CountBits);
            var chance = counts[code] > 1 && counts[code] >= MinFrequency * depth
                ? ChanceOfErrors(counts[code], depth, errorRate / (Dna.Size - 1))
                : 1;
            present |= chance < ChanceIfPresent ? 1 << code : 0;
            called |= chance < ChanceIfCalled ? 1 << code : 0;
        }

        var alleles = new Alleles(position, packed, (byte)own, 0, 0);
        var commonest = 1 << alleles.Commonest;
        return alleles with { Present = (byte)(present | commonest), Called = (byte)(called | commonest) };
    }

    public bool Has(int code) => ((Present >> code) & 1) != 0;

    /// <summary>The first term of the binomial tail, which is nearly all of it where that is small.</summary>
    private static double ChanceOfErrors(int count, int depth, double rate)
    {
        var logChance = (count * Math.Log(rate)) + ((depth - count) * Math.Log(1 - rate));
        for (var i = 0; i < Math.Min(count, depth - count); i++)
        {
            logChance += Math.Log((double)(depth - i) / (i + 1));
        }

        return count <= rate * depth ? 1 : Math.Exp(logChance);
    }
}
