using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Strains;

/// <summary>From bins to strains, and from those to genomes: the steps of docs/strains.md.</summary>
internal static class StrainFinder
{
    /// <summary>
    /// The strains, and the graph and the bins with each resolved species' deepest strain as its contigs.
    /// </summary>
    /// <param name="graph">The contigs and their bins.</param>
    /// <param name="model">The model behind those.</param>
    /// <param name="keepsBins">Whether every read must stay in its bin.</param>
    /// <param name="run">How to run.</param>
    public static (AssemblyGraph Graph, Assignment Assignment, StrainSet Strains) Of(
        BinnedGraph graph,
        Model model,
        bool keepsBins,
        RunContext run
    )
    {
        var models = ModelsOf(graph, run);
        if (models.Count > 0 && graph.Samples > 1 && !keepsBins)
        {
            // Where no bin shows markers, as in a virome, any with strains may have lost its genes.
            var cells = CellsAmong(graph, model) is { Count: > 0 } marked ? marked : [.. models.Keys];
            (graph, var numbers) = AccessoryGenes.Return(graph, models, cells, run);
            models = models.Where(one => numbers[one.Key] > 0).ToDictionary(one => numbers[one.Key], one => one.Value);
        }

        var (dealt, species) = (new ReadStrains(graph.Graph.Letters.Count), new List<Species>());
        for (var bin = 1; bin <= graph.Assignment.Bins.Count; bin++)
        {
            run.Report("finding strains", bin - 1, graph.Assignment.Bins.Count);
            var found =
                models.TryGetValue(bin, out var own) ? own.Deal(graph, bin, dealt, run)
                : IsDeep(graph, bin, ReadKind.Long) ? Phaser.Of(graph, bin, dealt, run)
                : null;
            species.AddRange(found is null ? [] : [found]);
        }

        species = StrainAssembler.Assemble(species, graph, run);
        var (replaced, assignment) = StrainAssembler.WithDeepest(species, graph, run);
        return (replaced, assignment, new StrainSet(species, ByDepth(dealt.Sure, species, graph)));
    }

    /// <summary>The graph with the long reads of <see cref="StrainCopies"/> in their species.</summary>
    public static BinnedGraph WithCopies(BinnedGraph graph, Model model, RunContext run)
    {
        if (!graph.Graph.Letters.Kinds.HasLong)
        {
            return graph;
        }

        graph = StrainCopies.Merge(graph, DeepAmong(CellsAmong(graph, model)));
        var cells = CellsAmong(graph, model);
        return StrainCopies.Return(graph, DeepAmong(cells), cells, run);

        List<int> DeepAmong(HashSet<int> bins) => [.. bins.Order().Where(bin => IsDeep(graph, bin, ReadKind.Long))];
    }

    /// <summary>The strains of the bins whose short reads show several, unless long reads can do better.</summary>
    private static Dictionary<int, StrainModel> ModelsOf(BinnedGraph graph, RunContext run)
    {
        var models = new StrainModel?[graph.Assignment.Bins.Count + 1];
        run.For(models.Length, bin =>
        {
            run.Report("finding strains", 0, 0);
            var isDeep = bin > 0 && !IsDeep(graph, bin, ReadKind.Long) && IsDeep(graph, bin, ReadKind.Short);
            models[bin] = isDeep ? StrainModel.Of(graph, bin) : null;
        });
        return models.Index().Where(one => one.Item is not null).ToDictionary(one => one.Index, one => one.Item!);
    }

    /// <summary>Whether one kind of reads is enough for two strains. Those may lie in contigs of their own.</summary>
    private static bool IsDeep(BinnedGraph graph, int bin, ReadKind kind)
    {
        var (all, isLong) = (graph.Graph.Letters, kind == ReadKind.Long);
        var depths = graph.ContigsOf(bin).Select(contig => (BasesOf(contig) / contig.Length, BasesOf(contig)));
        return (isLong ? all.Kinds.HasLong : all.Kinds.HasShort)
            && Scatter.Median(depths) >= Tuning.Strains.MinDepthOfSpecies;

        double BasesOf(DraftContig contig) =>
            all.Kinds is { HasLong: true, HasShort: true }
                ? contig.Reads.Sum(read => all.IsLong(read.Read) == isLong ? (double)read.Span.Length : 0)
                : contig.Bases;
    }

    private static HashSet<int> CellsAmong(BinnedGraph graph, Model model) =>
        [
            .. from seed in Enumerable.Range(0, model.Seeds.Count)
            group seed by graph.Assignment.OfSegments[model.Seeds.SegmentNumbers[seed]].Bin into bin
            where bin.Key > 0 && graph.NumbersIn(bin.Key).Any() && model.Markers.AreOfCell(bin)
            select bin.Key,
        ];

    /// <summary>
    /// Numbers the reads' strains by falling depth. Mates go together, and so do a molecule's readings.
    /// </summary>
    private static byte[] ByDepth(byte[] sure, List<Species> species, BinnedGraph graph)
    {
        var numbers = species
            .Where(one => one.IsResolved)
            .ToDictionary(one => one.Bin, one => one.Strains.ConvertAll(strain => one.Deep.IndexOf(strain) + 1));
        var (strains, bins) = (new byte[graph.Index.Reads], graph.Assignment.Bins);
        for (var read = 0; numbers.Count > 0 && read < strains.Length; read++)
        {
            var molecule = graph.Graph.Qc.Molecules.Of(read);
            var (own, other) = (StrainOf(molecule), StrainOf(graph.Graph.Letters.MateOf(molecule)));
            strains[read] = (byte)(own == other || own * other == 0 ? Math.Max(own, other) : 0);
        }

        return strains;

        int StrainOf(int read) =>
            sure[read] > 0
            && graph.BinOf(read) == bins.Labels[read]
            && numbers.TryGetValue(bins.Labels[read], out var own)
                ? own[sure[read] - 1]
                : 0;
    }
}
