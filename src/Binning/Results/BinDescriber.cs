using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Consensus;
using Bwtbin.Binning.Contigs;
using Bwtbin.Binning.Scaffolds;
using Bwtbin.Binning.Strains;
using Bwtbin.Index;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Results;

/// <summary>Turns the bins of either method into a result, with contigs, figures, grades and warnings.</summary>
internal sealed class BinDescriber(ReadIndex index, Model model, Genomes genomes)
{
    private readonly SegmentGraph graph = model.Seeds.Profiles.Graph;

    public BinningResult Describe(Partition bins, float[] confidences, RunContext run)
    {
        bins = ByMolecule(bins, confidences, run);
        var appraiser = new BinAppraiser(model, genomes, bins, run);

        // One thread draws the map. It reads nothing outside the heap, so an error need not wait for it.
        var map = run.Beside(appraiser, () => CompositionMap.Of(model, appraiser.BinOfSeeds, run with { Threads = 1 }));
        var assembly = GenomeAssembly.Of(model.Seeds.Profiles, bins, index.Summary, run);
        run.Report("describing the bins", 0, 0);
        var summaries = appraiser.Appraise(Summarize(bins, assembly), assembly.Contigs, run);
        run.Report("describing the bins", 0, 0);
        return new BinningResult(bins, confidences)
        {
            Summaries = summaries,
            Contigs = assembly.Contigs,
            Links = assembly.Links,
            Pileups = BinPileup.Of(assembly.Contigs, bins.Count),
            SampleBases = SampleBases(),
            Adapters = graph.Qc.Adapters.Adapters,
            Warnings = [.. BinWarnings.Of(graph, bins, summaries, assembly.Contigs)],
            DepthK = graph.Qc.K,
            ErrorRate = graph.Noise.ErrorRate,
            Spectrum = graph.Qc.Spectrum,
            AreReadsLong = ReadKind.AreLong(index.Catalog.Lengths),
            Map = map.GetAwaiter().GetResult(),
        };
    }

    /// <summary>The bins with every read where the one that stands for its molecule is, and as sure as that.</summary>
    private Partition ByMolecule(Partition bins, float[] confidences, RunContext run)
    {
        var molecules = graph.Qc.Molecules;
        if (molecules.Copies == 0)
        {
            return bins;
        }

        run.Notes?.Report(
            $"by their names, {molecules.Copies:N0} reads are further readings of a molecule: parents of duplex reads, "
                + "or subreads. They go to its bin, and add no depth."
        );
        for (var read = 0; read < confidences.Length; read++)
        {
            confidences[read] = confidences[molecules.Of(read)];
        }

        return Partition
            .ByFirstRead(confidences.Length, bins.Count, read => bins.Labels[molecules.Of(read)] - 1)
            .ByFallingSize();
    }

    private List<BinSummary> Summarize(Partition bins, GenomeAssembly assembly)
    {
        var catalog = index.Catalog;
        var samples = index.Summary.Samples;
        var totals = new (int Reads, long Bases, long Counted)[bins.Count + 1, samples.Count];
        for (var read = 0; read < catalog.Count; read++)
        {
            ref var total = ref totals[bins.Labels[read], index.Summary.SampleOf(read)];
            var counted = graph.Qc.Molecules.IsCopy(read) ? 0 : catalog.Lengths[read];
            total = (total.Reads + 1, total.Bases + catalog.Lengths[read], total.Counted + counted);
        }

        var content = new (long Gc, long Known)[bins.Count + 1];
        foreach (var (piece, read) in catalog.PieceReads.Index())
        {
            ref var sum = ref content[bins.Labels[read]];
            sum = (sum.Gc + graph.Qc.Reads.Pieces.CountGc(piece), sum.Known + catalog.PieceLengths[piece]);
        }

        var lengths = assembly.Contigs.ToLookup(contig => contig.Bin, contig => contig.Length);
        return [.. Enumerable.Range(1, bins.Count).Select(SummaryOf)];

        BinSummary SummaryOf(int bin)
        {
            var size = Math.Max(1, assembly.Coverage[bin].GenomeSize);
            var own = Enumerable.Range(0, samples.Count).Select(sample => totals[bin, sample]).ToList();
            var bases = own.Sum(total => total.Bases);
            return new BinSummary(
                bin,
                bins.Sizes[bin],
                bases,
                (double)content[bin].Gc / Math.Max(1, content[bin].Known),
                own.Sum(total => total.Counted) / size,
                (long)size,
                own.ConvertAll(total => new SampleAbundance(total.Reads, total.Counted / size) { Bases = total.Bases })
            )
            {
                Contigs = lengths[bin].Count(),
                Length = lengths[bin].Sum(length => (long)length),
                N50 = N50Of([.. lengths[bin]]),
            };
        }
    }

    private long[] SampleBases()
    {
        var bases = new long[index.Summary.Samples.Count];
        foreach (var (read, length) in index.Catalog.Lengths.Index())
        {
            bases[index.Summary.SampleOf(read)] += length;
        }

        return bases;
    }

    private static int N50Of(List<int> fallingLengths)
    {
        var rest = fallingLengths.Sum(length => (long)length);
        return fallingLengths.Find(length => (rest -= 2L * length) <= 0);
    }
}
