using System.Runtime.InteropServices;
using Bwtbin.Binning.Sequences;

namespace Bwtbin.Binning.Graph;

/// <summary>The positions from one to before another, along the contigs of a bin.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct CoveredRange(long Start, long End);

/// <summary>
/// All that a comparison needs of one sample's reads in some contigs. Both lists run from left to right.
/// </summary>
/// <param name="Sample">Its number.</param>
/// <param name="Covered">Where it has <see cref="Alleles.MinDepth"/> reads or more.</param>
/// <param name="Sites">Its bases there, wherever any sample has another than the contig.</param>
internal sealed record SamplePileup(int Sample, CoveredRange[] Covered, Alleles[] Sites)
{
    public long CoveredBases => Covered.Sum(stretch => stretch.End - stretch.Start);

    /// <summary>Those of all samples in some sequences, as in one that is made of them all.</summary>
    /// <param name="parts">From left to right: where each starts, and its samples.</param>
    public static SamplePileup[] Joined(IEnumerable<(long Start, SamplePileup[] Samples)> parts) =>
        [
            .. from part in parts
            from own in part.Samples
            group (part.Start, Own: own) by own.Sample into sample
            orderby sample.Key
            select new SamplePileup(
                sample.Key,
                [
                    .. sample.SelectMany(part => part.Own.Covered, (part, bases) =>
                        new CoveredRange(part.Start + bases.Start, part.Start + bases.End)
                    ),
                ],
                [
                    .. sample.SelectMany(part => part.Own.Sites, (part, site) =>
                        site with { Position = part.Start + site.Position }
                    ),
                ]
            ),
        ];

    /// <summary>The part in some bases, which count from the first of those.</summary>
    public SamplePileup Within(Interval bases) =>
        new(
            Sample,
            [
                .. Covered
                    .Select(range => new Interval((int)range.Start, (int)range.End).Within(bases))
                    .Where(range => range.Length > 0)
                    .Select(range => new CoveredRange(range.Start - bases.Start, range.End - bases.Start)),
            ],
            [
                .. Sites
                    .Where(site => site.Position >= bases.Start && site.Position < bases.End)
                    .Select(site => site with { Position = site.Position - bases.Start }),
            ]
        );

    /// <summary>The positions that both cover.</summary>
    public long CoveredWith(SamplePileup other)
    {
        long common = 0;
        for (int i = 0, j = 0; i < Covered.Length && j < other.Covered.Length;)
        {
            var (one, another) = (Covered[i], other.Covered[j]);
            common += Math.Max(0, Math.Min(one.End, another.End) - Math.Max(one.Start, another.Start));
            (i, j) = one.End <= another.End ? (i + 1, j) : (i, j + 1);
        }

        return common;
    }

    /// <summary>The sites that both cover.</summary>
    public IEnumerable<(Alleles Own, Alleles Other)> SitesWith(SamplePileup other)
    {
        for (int i = 0, j = 0; i < Sites.Length && j < other.Sites.Length;)
        {
            var order = Sites[i].Position.CompareTo(other.Sites[j].Position);
            if (order == 0)
            {
                yield return (Sites[i], other.Sites[j]);
            }

            (i, j) = (order <= 0 ? i + 1 : i, order >= 0 ? j + 1 : j);
        }
    }
}
