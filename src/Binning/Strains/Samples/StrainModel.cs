using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;
using MathNet.Numerics.Distributions;

namespace Bwtbin.Binning.Strains;

/// <summary>The strains that the short reads of a bin show, by how their alleles rise and fall together.</summary>
/// <param name="Shares">The strains.</param>
/// <param name="Priors">By set, how many sites it carries; and last, how many are paralogs'.</param>
/// <param name="PerBase">The fragments for each base of the core genome.</param>
/// <param name="Resolved">By strain, the fraction of the sites at which the samples tell its base.</param>
internal sealed record StrainModel(StrainShares Shares, double[] Priors, double PerBase, double[] Resolved)
{
    /// <summary>The sites for each base of the core genome.</summary>
    public double Density { get; init; }

    /// <summary>Null if they show one strain.</summary>
    public static StrainModel? Of(BinnedGraph graph, int bin)
    {
        var caller = new SiteCaller(graph.Graph.Letters, graph.SampleOf);
        var core = CoreSites.Of(graph.ContigsOf(bin), graph.Samples, caller);
        if (MixtureSearch.Best(core) is not { Count: > 1 } mixture)
        {
            return null;
        }

        // An open element may be the like prophages of one cell. Their alleles lie all over it, but keep their shares.
        var shares = mixture.SharesOf(core.Fragments);
        return graph.NumbersIn(bin).Any(graph.InElements.Contains) && shares.Apart <= Tuning.Elements.MaxShareApart
            ? null
            : new StrainModel(shares, mixture.Priors, core.Fragments.Sum(), MixtureSearch.Resolved(mixture, core))
            {
                Density = (double)core.Sites.Count / core.Length,
            };
    }

    /// <summary>The sites for each base at which the strains of a set differ among themselves.</summary>
    public double DistanceWithin(int set) =>
        Density * Priors[..^1].Where((_, carriers) => (carriers & set) != 0 && (carriers & set) != set).Sum();

    /// <summary>Deals the reads of a bin to these strains, and gives each the drafts that its reads cover.</summary>
    public Species Deal(BinnedGraph graph, int bin, ReadStrains reads, RunContext run)
    {
        var contigs = graph.ContigsOf(bin);
        var callers = run.ForEachWorker(() => new SiteCaller(graph.Graph.Letters, graph.SampleOf));
        var sums = new (double[] Bases, double Length)[contigs.Count][];
        run.For(contigs.Count, (worker, i) => sums[i] = Deal(callers[worker].Of(contigs[i]), graph, reads));
        return new Species(bin, [.. Resolved.Select(StrainOf)]);

        FoundStrain StrainOf(double resolved, int strain)
        {
            var length = Math.Max(1, sums.Sum(contig => contig[strain].Length));
            var bases = Enumerable.Range(0, graph.Samples).Select(i => sums.Sum(contig => contig[strain].Bases[i]));
            double[] depths = [.. bases.Select(own => own / length)];

            // Where a strain has too few molecules, its allele makes no site, and is not known either.
            var missed = depths.Sum() > 0 ? Poisson.CDF(depths.Sum(), Tuning.Strains.MinMolecules) : 1;
            return new(depths, resolved * (1 - missed), DraftsOf(graph, bin, reads, strain));
        }
    }

    /// <summary>
    /// The drafts still have both sides of every bubble and every way through a fork. A strain's reads cover just its
    /// own. A read that lies in no contig goes with its mate, or else with its draft.
    /// </summary>
    private static IEnumerable<DraftContig> DraftsOf(BinnedGraph graph, int bin, ReadStrains reads, int strain)
    {
        var (drafts, all) = (graph.Graph.Drafts, graph.Graph.Letters);
        return graph
            .DraftsOf(bin)
            .OrderByDescending(draft => drafts.Consensus.Lengths[draft])
            .Select(drafts.Unpack)
            .SelectMany(draft => draft.CoveredBy(OwnReads(draft.Reads.FindAll(IsOfBin))))
            .Where(draft => draft.Length > KmerHashTable.K);

        bool IsOfBin(PlacedRead read) => graph.BinOf(read.Read) == bin && !all.IsLong(read.Read);

        int SetOf(PlacedRead read) =>
            reads.SetOf(read.Read) is > 0 and var set ? set
            : graph.BinOf(all.MateOf(read.Read)) == bin ? reads.SetOf(all.MateOf(read.Read))
            : 0;

        List<PlacedRead> OwnReads(List<PlacedRead> ofDraft)
        {
            var dealt = ofDraft.Count(read => SetOf(read) > 0);
            var isOwn = 2 * ofDraft.Count(read => StrainShares.Has(SetOf(read), strain)) >= dealt;
            return ofDraft.FindAll(read => SetOf(read) is > 0 and var set ? StrainShares.Has(set, strain) : isOwn);
        }
    }

    /// <summary>Returns for each strain its bases of reads in each sample, and how much of the contig it has.</summary>
    private (double[] Bases, double Length)[] Deal(ContigSites contig, BinnedGraph graph, ReadStrains reads)
    {
        var (haplotypes, all) = (new Haplotypes(contig, this), graph.Graph.Letters);
        var sums = Resolved.Select((_, i) => (Bases: new double[graph.Samples], haplotypes.LengthOf(i))).ToArray();
        var chances = new double[Shares.Count];
        foreach (var (i, fragment) in contig.Fragments.Index())
        {
            haplotypes.ChancesOf(i, chances);
            reads.Deal(fragment.Read, fragment.Mate, chances);
            var bases =
                all.LengthOf(fragment.Read) + (fragment.Mate != fragment.Read ? all.LengthOf(fragment.Mate) : 0);
            for (var strain = 0; strain < chances.Length; strain++)
            {
                sums[strain].Bases[fragment.Sample] += chances[strain] * bases;
            }
        }

        return sums;
    }
}
