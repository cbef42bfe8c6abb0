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

    // A base lies on one strand if it is so many times as common there. That is no chance if the other strand should
    // have had so many reads with it.
    private const int MaxExcessOnOneStrand = 4;
    private const int MinReadsOfMiscall = 5;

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

    /// <summary>A position at which all reads have the contig's base.</summary>
    public static Alleles OfOne(long position, byte own, int depth) =>
        new(position, (ulong)depth << (own * CountBits), own, (byte)(1 << own), (byte)(1 << own));

    /// <summary>
    /// The same as <see cref="Of"/>, without the bases that lie on one strand while the other has enough reads to show
    /// them. Methylation and some motifs make an instrument miscall a base from one side only.
    /// </summary>
    /// <param name="counts">The reads with each base.</param>
    /// <param name="reverse">Those of them on the reverse strand.</param>
    public Alleles OnBothStrands(ReadOnlySpan<int> counts, ReadOnlySpan<int> reverse)
    {
        var (depth, reversed) = (
            counts[0] + counts[1] + counts[2] + counts[3],
            reverse[0] + reverse[1] + reverse[2] + reverse[3]
        );
        var site = this;
        for (var code = 0; code < Dna.Size; code++)
        {
            var (one, other) = (
                (Own: reverse[code], All: reversed),
                (Own: counts[code] - reverse[code], All: depth - reversed)
            );
            var (rich, poor) = one.Own >= other.Own ? (one, other) : (other, one);
            var isLopsided = (double)MaxExcessOnOneStrand * poor.Own * rich.All < (double)rich.Own * poor.All;
            if (code != Own && (isLopsided || (poor.Own == 1 && poor.All > 2)))
            {
                // A few reads fall on one strand by chance, and one on the other may be an error. Those make no
                // variant, but may still be another sample's.
                var isMiscall = isLopsided && (double)rich.Own * poor.All >= (double)MinReadsOfMiscall * rich.All;
                site = site with
                {
                    Counts = site.Counts & ~(isMiscall ? (ulong)ushort.MaxValue << (code * CountBits) : 0),
                    Present = (byte)(site.Present & ~(isMiscall ? 1 << code : 0)),
                    Called = (byte)(site.Called & ~(1 << code)),
                };
            }
        }

        return site with
        {
            Present = (byte)(site.Present | (1 << site.Commonest)),
            Called = site.Called != 0 ? site.Called : (byte)(1 << Own),
        };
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
