using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Genes;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Markers;
using Bwtbin.Binning.Strains;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.ProteinCluster.Profiles;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Binning.Elements;

/// <summary>
/// Gives each plasmid and virus that is not closed a bin of its own. Contigs of like depth that pairs tie together are
/// a piece of one molecule. Such a piece is an element if it has hallmarks, is tied to no chromosome, and does not lie
/// as deep as the genome in whose bin it is. So a prophage stays in its host, and so does a plasmid that nothing tells
/// from it.
/// </summary>
internal sealed class ElementFinder
{
    private readonly BinnedGraph graph;
    private readonly List<DraftContig> contigs;
    private readonly Cover[] coverages;
    private readonly List<int>[] ties;

    private ElementFinder(BinnedGraph graph, RunContext run)
    {
        (this.graph, contigs) = (graph, graph.Graph.Contigs.ConvertAll(own => own.Contig));
        (coverages, ties) = (new Cover[contigs.Count], new List<int>[contigs.Count]);
        run.For(contigs.Count, i =>
        {
            run.Report("finding plasmids and viruses", i, contigs.Count);
            (coverages[i], ties[i]) = (CoverageOf(contigs[i]), [.. TiesOf(i)]);
        });
    }

    private static ElementTuning Rules => Tuning.Elements;

    /// <summary>The graph with those bins, and with their contigs marked.</summary>
    public static BinnedGraph Of(BinnedGraph graph, Model model, RunContext run)
    {
        var finder = new ElementFinder(graph, run);
        var genomes = Enumerable
            .Range(1, graph.Assignment.Bins.Count)
            .Select(bin => (Bin: bin, Own: finder.CoverageOf(graph.NumbersIn(bin))))
            .Where(bin => bin.Own.Length >= Genomes.SmallGenome)
            .ToDictionary(bin => bin.Bin, bin => bin.Own);
        var loose = finder
            .Pieces()
            .FindAll(piece => finder.IsLoose(piece, genomes) && !model.Markers.AreOfCell(SeedsOf(piece)));
        var classes = finder.ClassesOf(loose, run);

        var (places, taken, next) = (
            graph.Assignment.OfContigs.ToArray(),
            new HashSet<int>(),
            graph.Assignment.Bins.Count + 1
        );
        var byBin = loose.Index().ToLookup(piece => finder.BinOf(piece.Item));
        foreach (
            var (number, piece) in loose
                .Index()
                .Where(own => classes[own.Index] != ElementClass.Unknown && !taken.Contains(own.Item[0]))
        )
        {
            var (bin, own) = (finder.BinOf(piece), finder.CoverageOf(piece));
            var isInSmall = bin > 0 && !genomes.ContainsKey(bin);
            var members = byBin[bin]
                .Where(other =>
                    !taken.Contains(other.Item[0])
                    && (other.Index == number || (bin > 0 && own.IsLike(finder.CoverageOf(other.Item))))
                )
                .Where(other =>
                    other.Index == number
                    || (classes[other.Index] == ElementClass.Unknown && !finder.FlanksOf(other.Item).Any())
                    || (isInSmall && classes[other.Index] == classes[number])
                )
                .SelectMany(other => other.Item)
                .ToList();

            // A small bin that is mostly one element stays as it is.
            var staysWhole =
                isInSmall && 2 * finder.CoverageOf(members).Length > finder.CoverageOf(graph.NumbersIn(bin)).Length;
            taken.UnionWith(staysWhole ? graph.NumbersIn(bin) : members);
            members.ForEach(i =>
                places[i] = staysWhole ? places[i] : new Placement(next, (float)Rules.MinChance, places[i].Bin)
            );
            next += staysWhole ? 0 : 1;
        }

        var revised = next > graph.Assignment.Bins.Count + 1 ? graph.Moved(places, ofReads: []).Revised : graph;
        revised.InElements.UnionWith(taken);
        return revised;

        IEnumerable<int> SeedsOf(List<int> piece) =>
            piece
                .SelectMany(
                    i => finder.contigs[i].Reads,
                    (_, read) => model.Seeds.OfSegment[graph.Graph.SegmentOfRead[read.Read]]
                )
                .Distinct()
                .Except([-1]);
    }

    private Cover CoverageOf(DraftContig contig)
    {
        var bases = new double[graph.Samples];
        foreach (var read in contig.Reads)
        {
            if (graph.SampleOf(read.Read) is >= 0 and var sample)
            {
                bases[sample] += read.Span.Length;
            }
        }

        return new Cover(contig.Length, bases);
    }

    private Cover CoverageOf(IEnumerable<int> some) =>
        some.Aggregate(
            new Cover(0, new double[graph.Samples]),
            (sum, i) =>
                new(sum.Length + contigs[i].Length, [.. sum.Bases.Zip(coverages[i].Bases, (one, other) => one + other)])
        );

    private int BinOf(List<int> piece) => graph.Assignment.OfContigs[piece.MaxBy(i => contigs[i].Length)].Bin;

    /// <summary>The contigs into which pairs lead from either end.</summary>
    private IEnumerable<int> TiesOf(int contig) =>
        from isRight in Overlap.Sides
        where !contigs[contig].IsCircular
        let mates = MateLinks
            .Leaving(contigs[contig], isRight, graph.Graph.Inserts)
            .DistinctBy(read => read.Pose.Bits)
            .Select(read => graph.ContigOf(graph.Graph.Letters.MateOf(read.Read)))
            .Where(other => other >= 0 && other != contig)
            .ToList()
        from other in mates.CountBy(own => own)
        where other.Value >= Math.Max(Rules.MinPairs, Rules.MinShareOfPairs * mates.Count)
        select other.Key;

    /// <summary>The pieces, the longest first. One goes on through a repeat, which itself is of none.</summary>
    private List<List<int>> Pieces()
    {
        var sets = new DisjointSets(contigs.Count);
        foreach (var (contig, own) in ties.Index())
        {
            var beyond = own.Where(other => contigs[other].Length < Rules.MinFlank).SelectMany(other => ties[other]);
            foreach (
                var other in own.Concat(beyond)
                    .Where(other => !contigs[other].IsCircular && coverages[contig].IsLike(coverages[other]))
            )
            {
                sets.Union(contig, other);
            }
        }

        return
        [
            .. Enumerable
                .Range(0, contigs.Count)
                .Where(i => !contigs[i].IsCircular)
                .GroupBy(sets.Find, (_, piece) => piece.ToList())
                .OrderByDescending(piece => piece.Sum(i => (long)contigs[i].Length)),
        ];
    }

    /// <summary>
    /// The long contigs that a piece is tied to. A chromosome's repeats have those, however deep they lie.
    /// </summary>
    private IEnumerable<int> FlanksOf(List<int> piece) =>
        piece.SelectMany(i => ties[i]).Except(piece).Where(other => contigs[other].Length >= Rules.MinFlank);

    private bool IsLoose(List<int> piece, Dictionary<int, Cover> genomes)
    {
        var own = CoverageOf(piece);
        var isTied = FlanksOf(piece).Any(other => Rules.MaxDepthOverFlank * coverages[other].Depth >= own.Depth);
        return own.Length >= Rules.MinLength
            && own.Length < Genomes.SmallGenome
            && own.Depth >= Rules.MinDepth
            && !isTied
            && !piece.Exists(graph.Copies.Contains)
            && !(
                genomes.TryGetValue(BinOf(piece), out var genome)
                && (own.IsLike(genome) || (own.Depth < genome.Depth && own.Follows(genome)))
            );
    }

    /// <summary>Those that hallmarks show.</summary>
    private ElementClass[] ClassesOf(List<List<int>> pieces, RunContext run)
    {
        var (classes, searches) = (new ElementClass[pieces.Count], new ProfileSearch?[run.Threads]);
        run.For(
            pieces.Count,
            (worker, number) =>
            {
                var (set, letters) = (Hallmarks.BuiltIn, pieces[number].ConvertAll(i => contigs[i].Letters));
                var genes = letters
                    .ConvertAll(own => CodedStrand.BothOf(own))
                    .ConvertAll(strands =>
                        GeneFinder.Typical(GeneFinder.GcOf([strands[0]]), GeneticCode.Standard).Find(strands)
                    );
                var found = letters
                    .Zip(genes)
                    .SelectMany(own => set.Among(own.First, own.Second, searches[worker] ??= set.NewSearch()))
                    .ToList();
                var kind = Hallmarks.ClassOf(
                    found,
                    genes,
                    genes.Sum(own => own.Sum(gene => (double)gene.Length)) / letters.Sum(own => own.Length)
                );
                classes[number] = found.Exists(own => own.Class == kind) ? kind : ElementClass.Unknown;
            }
        );
        return classes;
    }

    /// <summary>The length of some contigs, and the bases of their reads by sample.</summary>
    private readonly record struct Cover(double Length, double[] Bases)
    {
        public double Depth { get; } = Bases.Sum() / Length;

        public bool IsLike(Cover other) =>
            Math.Max(Depth, other.Depth) <= Rules.MaxDepthRatio * Math.Min(Depth, other.Depth) && Follows(other);

        /// <summary>Whether its reads are shared among the samples as another's are.</summary>
        public bool Follows(Cover other) => StrainShares.Distance(Bases, other.Bases) <= Rules.MaxShareApart;
    }
}
