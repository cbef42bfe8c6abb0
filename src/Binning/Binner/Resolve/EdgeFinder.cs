using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Resolve;

/// <summary>
/// Finds the edges between finished contigs: the ways on that the evidence left open, or that lead into another bin.
/// </summary>
/// <remarks>A strand of a contig has the number of the end by which it is left.</remarks>
internal sealed class EdgeFinder
{
    private const int K = ReadWalker.K;

    private readonly List<DraftContig> contigs;
    private readonly Placement[] places;
    private readonly List<ContigEdge> edges = [];

    private EdgeFinder(List<DraftContig> contigs, Placement[] places) =>
        (this.contigs, this.places) = (contigs, places);

    /// <summary>
    /// Each once, by its best evidence. A circle is linked to itself. It needs none of the reads' bases.
    /// </summary>
    public static List<ContigEdge> Of(AssemblyGraph graph, Assignment assignment, ReadIndex index, RunContext run)
    {
        var contigs = graph.Contigs.ConvertAll(one => one.Contig);
        var (finder, mates) = (
            new EdgeFinder(contigs, assignment.OfContigs),
            new MateLinks(contigs, graph.Letters, graph.Inserts)
        );
        var entries = finder.AddOverlaps(run);
        var linked = finder.edges.SelectMany(edge => new[] { edge.One, edge.Other }).ToHashSet();
        var loose = finder.OpenEnds().Where(end => !linked.Contains(end)).ToList();

        // Long reads are too noisy to be followed by exact matches, and their contigs overlap by far more.
        finder.edges.AddRange(graph.Letters.Kinds.HasShort ? new ReadWalker(index, contigs).EdgesFrom(loose, run) : []);
        var pairs = mates
            .Ends.Where(ends => !contigs[ends.One.Contig].IsCircular && !contigs[ends.Other.Contig].IsCircular)
            .ToDictionary(ends => ends, mates.Between);
        finder.edges.AddRange(
            from link in pairs
            where
                link.Value.Pairs >= Tuning.Resolve.MinPairsBetweenBins
                || finder.AreInOneBin(link.Key.One, link.Key.Other)
            select new ContigEdge(link.Key.One, link.Key.Other, LinkEvidence.Pairs, link.Value.Distance)
        );
        finder.AddRepeats(entries);
        return
        [
            .. finder
                .edges.Select(edge => edge.One.Number <= edge.Other.Number ? edge : edge.Swapped)
                .OrderBy(edge => (edge.One.Number, edge.Other.Number, edge.Evidence, edge.Distance))
                .DistinctBy(edge => (edge.One, edge.Other))
                .Select(edge => edge with { Pairs = pairs.GetValueOrDefault((edge.One, edge.Other)).Pairs }),
        ];
    }

    private IEnumerable<ContigEnd> OpenEnds() =>
        ContigEnd.AllOf(contigs.Count).Where(end => !contigs[end.Contig].IsCircular);

    private bool AreInOneBin(ContigEnd one, ContigEnd other) => places[one.Contig].Bin == places[other.Contig].Bin;

    /// <summary>Adds the edges of ends that overlap, and returns where ends lie in the middle of a contig.</summary>
    private List<Entry> AddOverlaps(RunContext run)
    {
        // The last bases of an end may be wrong, so it is also looked for from further in.
        var tails = (
            from end in OpenEnds()
            from back in new[] { 0, contigs[end.Contig].Kind.Overhang }
            group (end, back) by Dna.Pack(contigs[end.Contig].Tail(end.IsRight, back + K).AsSpan(0, K))
        ).ToDictionary(same => same.Key, same => same.Take(Tuning.Resolve.MaxCopiesOfEnd).ToArray());
        // Few k-mers are an end's, and a bit for each hash tells that sooner than the table.
        var mayBeTail = new HashFilter(highestBits: 23);
        tails.Keys.ToList().ForEach(kmer => mayBeTail.Add(kmer * SplitMix.Golden));
        var (found, aligners) = (new List<Entry>[2 * contigs.Count], run.ForEachWorker(() => new Wavefront()));
        run.For(
            found.Length,
            (worker, number) =>
            {
                run.Report("linking contigs", number, found.Length);
                var (into, kmer) = (ContigEnd.Of(number), 0UL);
                var strand = contigs[into.Contig].Tail(into.IsRight, contigs[into.Contig].Length);
                found[number] = [];
                for (var end = 1; end <= strand.Length; end++)
                {
                    kmer = Dna.Next(kmer, Dna.CodeOf(strand[end - 1]), K);
                    foreach (
                        var (from, back) in end >= K && mayBeTail.Passes(kmer * SplitMix.Golden)
                            ? tails.GetValueOrDefault(kmer, [])
                            : []
                    )
                    {
                        var isItself = from == into && end + back == strand.Length;
                        if (!isItself && EntryOf(from, back, into, strand, end, aligners[worker]) is { } entry)
                        {
                            found[number].Add(entry);
                        }
                    }
                }
            }
        );

        var entries = found.SelectMany(own => own.DistinctBy(entry => (entry.From, entry.Position))).ToList();
        edges.AddRange(
            from entry in entries
            where entry.Evidence != LinkEvidence.Repeat
            select new ContigEdge(entry.From, entry.Into.Other, entry.Evidence, -entry.Position)
        );
        edges.AddRange(
            from contig in Enumerable.Range(0, contigs.Count)
            where contigs[contig].IsCircular
            select new ContigEdge(new(contig, IsRight: false), new(contig, IsRight: true), LinkEvidence.Overlap, 0)
        );
        return entries.FindAll(entry => entry.Evidence == LinkEvidence.Repeat);
    }

    /// <summary>
    /// How an end lies in a strand, given that its k-mer so many bases back ends at a position there.
    /// </summary>
    private Entry? EntryOf(ContigEnd from, int back, ContigEnd into, byte[] strand, int end, Wavefront aligner)
    {
        var contig = contigs[from.Contig];
        var kind = ReadKind.Of(Math.Max(contig.LongestRead, contigs[into.Contig].LongestRead));
        var longest = kind == ReadKind.Long ? Tuning.Resolve.MaxCompared : Tuning.Resolve.MaxRepeat;
        var most = Math.Min(contig.Length, Math.Min(end + back + kind.Overhang, longest));
        var tail = contig.Tail(from.IsRight, most);
        var shared = aligner.Leftwards(tail.AsSpan(..^back), strand.AsSpan(0, end), kind.Costs);
        var position = Math.Min(strand.Length, end + back);
        var isFromStart = end - shared.Target <= kind.Overhang && !contigs[into.Contig].IsCircular;
        if (!isFromStart || position >= Math.Min(contig.Length, strand.Length))
        {
            var isRepeat = shared.Query >= Tuning.Resolve.MinSharedWithRepeat;
            return isRepeat ? new Entry(from, into, position, LinkEvidence.Repeat) : null;
        }

        var isExact = tail.AsSpan().EndsWith(strand.AsSpan(0, position));
        return new Entry(from, into, position, isExact ? LinkEvidence.Overlap : LinkEvidence.Reads);
    }

    /// <summary>
    /// An end that leads into a repeat may go on wherever the contig that has the repeat does, and into any end that
    /// leads into the repeat from its other side.
    /// </summary>
    private void AddRepeats(List<Entry> entries)
    {
        var onward = edges.Concat(edges.Select(edge => edge.Swapped)).ToLookup(edge => edge.One);
        var facing = entries.ToLookup(entry => entry.Into.Other);
        foreach (var (end, into, position, _) in entries.Where(entry => !contigs[entry.Into.Contig].IsCircular))
        {
            var rest = contigs[into.Contig].Length - position;
            var ways = onward[into]
                .Select(edge => (End: edge.Other, Distance: rest + edge.Distance))
                .Concat(facing[into].Select(other => (End: other.From, Distance: rest - other.Position)));
            edges.AddRange(
                from way in ways.Where(way => Math.Abs(way.Distance) <= Tuning.Resolve.MaxRepeat)
                    .Take(Tuning.Resolve.MaxCopiesOfEnd)
                where way.Distance > -FinishedContig.MinLength && way.End != end && AreInOneBin(end, way.End)
                select new ContigEdge(end, way.End, LinkEvidence.Repeat, way.Distance)
            );
        }
    }

    /// <summary>An end whose last base lies just before a position of another strand.</summary>
    private readonly record struct Entry(ContigEnd From, ContigEnd Into, int Position, LinkEvidence Evidence);
}
