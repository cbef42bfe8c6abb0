using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Elements;
using Bwtbin.Binning.Genes;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Strains;
using Bwtbin.Index;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Results;

/// <summary>Turns a resolved graph and its bins into a result, with figures, grades and warnings.</summary>
internal sealed class BinDescriber(ReadIndex index, AssemblyGraph graph, Assignment assignment)
{
    // In a mixed bin, a read is at best as likely as not to be of the commonest species.
    private const float EvenOdds = 0.5f;

    // Below this depth little but composition holds a bin together.
    private const double MinTrustedDepth = 2;

    private readonly Partition bins = assignment.Bins;

    // In the order of the graph's.
    private readonly Contig[] contigs = new Contig[graph.Contigs.Count];

    /// <summary>Those that have been found. A method that looks for none leaves this empty.</summary>
    public StrainSet Strains { get; init; } = new([], []);

    /// <summary>Makes the result, but for its links.</summary>
    public BinningResult Describe(SegmentProfiles segments, Model model, Genomes genomes, RunContext run)
    {
        run.Report("describing the bins", 0, 0);
        if (graph.Qc.Molecules.Copies is > 0 and var copies)
        {
            run.Notes?.Report(
                $"by their names, {copies:N0} reads are further readings of a molecule: parents of duplex reads, "
                    + "or subreads. They go to its bin, and add no depth."
            );
        }

        var appraiser = new BinAppraiser(model, genomes, segment => segments.BinOf(segment, bins), run);

        // One thread draws the map. It reads nothing outside the heap, so an error need not wait for it.
        var map = run.Beside(appraiser, () => CompositionMap.Of(model, appraiser.BinOfSeeds, run with { Threads = 1 }));

        run.For(contigs.Length, i => contigs[i] = ContigOf(graph.Contigs[i], assignment.OfContigs[i]));
        var sorted = Numbered();
        var summaries = appraiser.Appraise(Summarize(sorted), sorted, run);
        run.Report("describing the bins", 0, 0);
        var pileups = contigs
            .Zip(graph.Contigs)
            .OrderBy(one => one.First.Number)
            .ToLookup(one => one.First.Bin, one => (one.First.Name, one.First.Length, one.Second.Pileup));
        var ofBins = summaries.ConvertAll(bin => BinPileup.Of(bin.Bin, [.. pileups[bin.Bin]]));
        return new BinningResult(bins, assignment.Confidences)
        {
            Summaries = summaries,
            Contigs = sorted,
            Strains = StrainDescriber.Of(Strains.Species, summaries, sorted, ofBins, run),
            StrainsOfReads = Strains.OfReads,
            Pileups = ofBins,
            SampleBases = SampleBases(),
            SampleOfRead = SampleOfWhole(graph.Qc.Molecules, index.Summary),
            Adapters = graph.Qc.Adapters.Adapters,
            Warnings = [.. BinWarnings.Of(graph, bins, summaries, sorted)],
            DepthK = graph.Qc.K,
            ErrorRate = graph.Noise.ErrorRate,
            Spectrum = graph.Qc.Spectrum,
            AreReadsLong = ReadKind.AreLong(index.Catalog.Lengths),
            AnchorSpacing = graph.Noise.Long.Sampling.Spacing,
            Inserts = graph.Inserts,
            Map = map.GetAwaiter().GetResult(),
        };
    }

    /// <summary>
    /// Adds the spacers, and the elements with their hosts. The reads, if their BWT is given, have more spacers.
    /// </summary>
    public static void AddElements(BinningResult result, BidirectionalBwt? bwt, RunContext run)
    {
        var strains = result.Strains.ToLookup(strain => strain.Bin);
        var genomes = result.Contigs.ToLookup(contig => contig.Bin, contig => contig.Named);
        List<Member> members =
        [
            .. result.Summaries.Select(bin => new Member(
                bin.Bin,
                [.. strains[bin.Bin].SelectMany(strain => strain.Contigs, (_, contig) => contig.Named)],
                [.. bin.Samples.Select(sample => sample.Depth)],
                [
                    .. strains[bin.Bin]
                        .Where(_ => strains[bin.Bin].Count() > 1)
                        .Select(strain => strain.Depths.ToArray()),
                ],
                bin.Annotation
            )
            {
                Genome = [.. genomes[bin.Bin]],
            }),
            new(0, [.. genomes[0]], [], [], new([])),
        ];
        var spacers = SpacerFinder.Of(members, bwt, run);
        (result.Spacers, result.Elements) = (spacers, HostFinder.Of(members, spacers, run));
    }

    /// <summary>Lowers the confidences in the bins that may hold several genomes.</summary>
    public void Doubt(BinningResult result)
    {
        bool[] mayBeMixed =
        [
            false,
            .. result.Summaries.Select(bin => bin.Verdict == BinVerdict.Several || bin.Depth < MinTrustedDepth),
        ];
        for (var read = 0; read < assignment.Confidences.Length; read++)
        {
            assignment.Confidences[read] *= mayBeMixed[bins.Labels[read]] ? EvenOdds : 1;
        }

        foreach (var contig in result.Contigs)
        {
            contig.Confidence *= mayBeMixed[contig.Bin] ? EvenOdds : 1;
        }
    }

    /// <summary>
    /// Some edges of the graph, between the result's contigs. A circle leads from its end to its start.
    /// </summary>
    public List<ContigLink> LinksOf(List<ContigEdge> edges) =>
        [
            .. from any in edges
            let edge = any.One.IsRight || !any.Other.IsRight ? any : any.Swapped
            let overlap = edge.Evidence == LinkEvidence.Overlap ? -edge.Distance : 0
            select new ContigLink(
                contigs[edge.One.Contig],
                !edge.One.IsRight,
                contigs[edge.Other.Contig],
                edge.Other.IsRight,
                overlap
            )
            {
                Evidence = edge.Evidence,
                Distance = edge.Distance,
                Pairs = edge.Pairs,
            },
        ];

    private static Func<int, int> SampleOfWhole(Molecules molecules, IndexSummary summary) =>
        read => molecules.IsCopy(read) ? -1 : summary.SampleOf(read);

    private List<Contig> Numbered()
    {
        var sorted = contigs.OrderBy(contig => (contig.Bin == 0, contig.Bin, -contig.Length)).ToList();
        for (var i = 0; i < sorted.Count; i++)
        {
            sorted[i].Number = i > 0 && sorted[i - 1].Bin == sorted[i].Bin ? sorted[i - 1].Number + 1 : 1;
        }

        return sorted;
    }

    private Contig ContigOf(FinishedContig finished, Placement place)
    {
        var contig = finished.Contig;
        var depths = new ContigDepths(read => graph.SampleOf(read, index.Summary)).Of(contig);
        var (inBubbles, reached) = (0, 0);
        foreach (var bases in finished.Bubbles.Select(bubble => bubble.OnContig).OrderBy(bases => bases.Start))
        {
            inBubbles += Math.Max(0, bases.Within(new Interval(reached, contig.Length)).Length);
            reached = Math.Max(reached, bases.End);
        }

        return new Contig(place.Bin, contig.Letters, contig.IsCircular, depths)
        {
            Confidence = place.Confidence,
            OtherBin = place.Other,
            BasesInBubbles = inBubbles,
            Reads = graph.Letters.Kinds.HasLong ? contig.Reads.ConvertAll(graph.Letters.Whole) : contig.Reads,
        };
    }

    private List<BinSummary> Summarize(List<Contig> sorted)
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

        var coverage = BinCoverage.Of(graph, assignment);
        var lengths = sorted.ToLookup(contig => contig.Bin, contig => contig.Length);

        return [.. Enumerable.Range(1, bins.Count).Select(SummaryOf)];

        BinSummary SummaryOf(int bin)
        {
            var size = Math.Max(1, coverage[bin].GenomeSize);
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
                N50 = Genome.N50Of(lengths[bin]),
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
}
