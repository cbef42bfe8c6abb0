using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index;
using Bwtbin.Index.Grouping;

namespace Bwtbin.Binning.Strains;

/// <summary>A resolved graph with its bins, which can be asked for the contigs and the reads of each.</summary>
internal sealed class BinnedGraph
{
    private readonly int[] contigOfRead;
    private readonly ILookup<int, int> contigsOfBins;

    // Each takes one pass over all reads, however many bins ask.
    private readonly Lazy<Members> readsOfBins;
    private readonly Lazy<ILookup<int, int>> draftsOfBins;

    public BinnedGraph(AssemblyGraph graph, Assignment assignment, IndexSummary index)
    {
        (Graph, Assignment, Index) = (graph, assignment, index);
        contigsOfBins = Enumerable.Range(0, graph.Contigs.Count).ToLookup(contig => assignment.OfContigs[contig].Bin);
        contigOfRead = new int[graph.Letters.Count];
        readsOfBins = new(() => Members.Of(contigOfRead.Length, assignment.Bins.Count + 1, BinOf));
        draftsOfBins = new(() => BinsOfDrafts().ToLookup(one => one.Bin, one => one.Draft));
        Array.Fill(contigOfRead, -1);
        foreach (var (number, contig) in graph.Contigs.Index())
        {
            foreach (var read in contig.Contig.Reads.Where(read => !read.IsBorrowed))
            {
                contigOfRead[read.Read] = number;
            }
        }
    }

    public AssemblyGraph Graph { get; }

    public Assignment Assignment { get; }

    public IndexSummary Index { get; }

    /// <summary>The numbers of the contigs that are of plasmids and viruses, though they are not closed.</summary>
    public HashSet<int> InElements { get; private init; } = [];

    /// <summary>Those of the contigs that are one strain's copy of a stretch of its species.</summary>
    public HashSet<int> Copies { get; private init; } = [];

    public int Samples => Index.Samples.Count;

    /// <summary>The number of the contig in which a read has its place, or −1.</summary>
    public int ContigOf(int read) => contigOfRead[read];

    /// <summary>That of its contig, or else its own.</summary>
    public int BinOf(int read) =>
        contigOfRead[read] is >= 0 and var contig && Assignment.OfContigs[contig].Bin is > 0 and var bin
            ? bin
            : Assignment.Bins.Labels[Graph.Letters.InIndex(read)];

    /// <summary>As <see cref="AssemblyGraph.SampleOf"/>.</summary>
    public int SampleOf(int read) => Graph.SampleOf(read, Index);

    public IEnumerable<int> NumbersIn(int bin) => contigsOfBins[bin];

    public List<DraftContig> ContigsOf(int bin) => [.. contigsOfBins[bin].Select(i => Graph.Contigs[i].Contig)];

    public List<int> ReadsOf(int bin) => [.. readsOfBins.Value[bin]];

    /// <summary>The numbers of the drafts that have a read of a bin.</summary>
    public IEnumerable<int> DraftsOf(int bin) => draftsOfBins.Value[bin];

    /// <summary>
    /// The same with new places for the contigs, and the new number of each old bin. Reads follow their contig, or
    /// their mate's. What little is left of a bin follows most of it.
    /// </summary>
    /// <param name="places">By contig. A number beyond the last makes a new bin.</param>
    /// <param name="ofReads">The new places of some reads, whatever their contigs.</param>
    public (BinnedGraph Revised, int[] Numbers) Moved(Placement[] places, Dictionary<int, Placement> ofReads)
    {
        var count = places.Select(place => place.Bin).Append(Assignment.Bins.Count).Max();
        int[] heirs = [0, .. Enumerable.Range(1, count).Select(bin => HeirOf(bin, places))];
        places = Array.ConvertAll(places, own => heirs[own.Bin] == own.Bin ? own : new(0, 0, heirs[own.Bin]));
        var (labels, confidences) = (Assignment.Bins.Labels.ToArray(), Assignment.Confidences);
        for (var read = 0; read < labels.Length; read++)
        {
            var mate = Graph.Letters.MateOf(read);
            var contig = ContigOf(Math.Min(read, mate)) is >= 0 and var own ? own : ContigOf(Math.Max(read, mate));
            var heir = new Placement(
                heirs[labels[read]],
                confidences[read] / (heirs[labels[read]] == labels[read] ? 1 : 2)
            );
            (labels[read], confidences[read], _) =
                ofReads.TryGetValue(read, out var given) ? given
                : contig >= 0 && places[contig].Bin != Assignment.OfContigs[contig].Bin ? places[contig]
                : heir;
        }

        var segments = Array.ConvertAll(Assignment.OfSegments, place => place with { Bin = heirs[place.Bin] });
        var (revised, numbers) = (
            Assignment.Numbered(Graph, labels, confidences, segments, places),
            new int[heirs.Length]
        );
        for (var read = 0; read < labels.Length; read++)
        {
            numbers[labels[read]] = revised.Bins.Labels[read];
        }

        return (new BinnedGraph(Graph, revised, Index) { InElements = InElements, Copies = Copies }, numbers);
    }

    private List<(int Bin, int Draft)> BinsOfDrafts()
    {
        var (found, lastDrafts) = (new List<(int, int)>(), new int[Assignment.Bins.Count + 1]);
        for (var draft = 0; draft < Graph.Drafts.Count; draft++)
        {
            foreach (var read in Graph.Drafts.ReadsOf(draft))
            {
                if (BinOf(read.Read) is > 0 and var bin && lastDrafts[bin] != draft + 1)
                {
                    lastDrafts[bin] = draft + 1;
                    found.Add((bin, draft));
                }
            }
        }

        return found;
    }

    private int HeirOf(int bin, Placement[] places)
    {
        var lengths = contigsOfBins[bin]
            .AggregateBy(i => places[i].Bin, 0L, (sum, i) => sum + Graph.Contigs[i].Contig.Length)
            .ToDictionary();
        return Tuning.Strains.PartsOfLeftover * lengths.GetValueOrDefault(bin) < lengths.Values.Sum()
            ? lengths.MaxBy(one => one.Value).Key
            : bin;
    }
}
