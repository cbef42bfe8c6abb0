using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using MathNet.Numerics;

namespace Bwtbin.Binning.Strains;

/// <summary>By sample, the molecules that have a site's allele and those that have another.</summary>
/// <param name="Position">Along all the bases that were examined.</param>
/// <param name="With">Those with it.</param>
/// <param name="Without">The others.</param>
internal sealed record SiteCounts(int Position, float[] With, float[] Without)
{
    /// <summary>The log likelihood if the allele is as common in every sample, as a paralog's is.</summary>
    public double OfParalog { get; } = SpecialFunctions.BetaLn(With.Sum() + 1.0, Without.Sum() + 1.0);
}

/// <summary>The substitutions in a part of a bin's core genome, which all its strains have.</summary>
/// <param name="Length">The bases that were examined.</param>
/// <param name="Sites">Their sites, from left to right.</param>
/// <param name="Fragments">By sample, the fragments for each of those bases.</param>
internal sealed record CoreSites(int Length, List<SiteCounts> Sites, double[] Fragments)
{
    private const int TileLength = 4000;

    /// <summary>Examines tiles of about the usual depth, which are spread evenly over some contigs.</summary>
    public static CoreSites Of(List<DraftContig> contigs, int samples, SiteCaller caller)
    {
        var tiles = (
            from contig in contigs
            let count = 1 + (contig.Length / TileLength)
            from i in Enumerable.Range(0, count)
            let bases = new Interval(contig.Length / count * i, contig.Length / count * (i + 1))
            select (Contig: contig, Bases: bases, Depth: contig.DepthOver(bases))
        ).ToList();
        var usual = Scatter.Median(tiles.Select(tile => (tile.Depth, tile.Depth * tile.Bases.Length)));
        tiles.RemoveAll(tile => Math.Max(tile.Depth / usual, usual / tile.Depth) > Tuning.Strains.FactorOfCore);
        var step = Math.Max(1, (int)(tiles.Sum(tile => (long)tile.Bases.Length) / Tuning.Strains.BasesExamined));

        var (sites, fragments, length) = (new List<SiteCounts>(), new double[samples], 0);
        foreach (var (contig, bases, _) in tiles.Where((_, i) => i % step == 0))
        {
            var tile = caller.Of(contig.Slice(bases, contig.ReadsOver(bases).Where(read => !read.IsInRepeat)));
            sites.AddRange(CountsIn(tile, length, samples));
            foreach (var fragment in tile.Fragments.Where(one => !one.IsCopy))
            {
                fragments[fragment.Sample] += new Interval(0, tile.Length).Holds(fragment.Span.Middle) ? 1 : 0;
            }

            length += tile.Length;
        }

        return new CoreSites(length, sites, Array.ConvertAll(fragments, count => count / Math.Max(1, length)));
    }

    /// <summary>Whether some of the sites are too many to be errors, or strays from another set of strains.</summary>
    public bool AreMany(List<SiteCounts> some) =>
        some.Count >= Math.Max(Tuning.Strains.MinPrivateSites, Tuning.Strains.MinShareOfPrivate * Sites.Count);

    /// <summary>Whether some of the sites are many, and lie all over the genome.</summary>
    public bool AreSpread(List<SiteCounts> some)
    {
        var tuning = Tuning.Strains;
        var window = Math.Max(tuning.MinWindow, (double)Length * tuning.SitesPerWindow / Math.Max(1, some.Count));
        var filled = some.Select(site => (int)(site.Position / window)).Distinct().Count();
        return AreMany(some)
            && filled >= Math.Max(tuning.MinBreadth * Length / window, tuning.MinPrivateSites / tuning.SitesPerWindow);
    }

    private static IEnumerable<SiteCounts> CountsIn(ContigSites tile, int start, int samples)
    {
        var counts = Array.ConvertAll(tile.Sites, _ => (With: new float[samples], Without: new float[samples]));
        foreach (var fragment in tile.Fragments.Where(fragment => !fragment.IsCopy))
        {
            foreach (var call in tile.CallsOf(fragment))
            {
                (call.Has ? counts[call.Site].With : counts[call.Site].Without)[fragment.Sample]++;
            }
        }

        foreach (var (site, (with, without)) in tile.Sites.Zip(counts))
        {
            var weight = (float)(1 / (1 + ((with.Sum() + without.Sum()) / Tuning.Strains.MaxMoleculesOfSite)));
            if (site.IsSubstitution && without.Sum() >= Tuning.Strains.MinMolecules)
            {
                yield return new SiteCounts(start + site.Position, Scaled(with, weight), Scaled(without, weight));
            }
        }

        static float[] Scaled(float[] counts, float weight) => Array.ConvertAll(counts, count => count * weight);
    }
}
