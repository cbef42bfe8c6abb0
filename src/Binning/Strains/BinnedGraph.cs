using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Graph;
using Bwtbin.Index;

namespace Bwtbin.Binning.Strains;

/// <summary>A resolved graph with its bins, which can be asked for the contigs and the reads of each.</summary>
internal sealed class BinnedGraph
{
    private readonly int[] contigOfRead;
    private readonly ILookup<int, int> contigsOfBins;

    public BinnedGraph(AssemblyGraph graph, Assignment assignment, IndexSummary index)
    {
        (Graph, Assignment, Index) = (graph, assignment, index);
        contigsOfBins = Enumerable.Range(0, graph.Contigs.Count).ToLookup(contig => assignment.OfContigs[contig].Bin);
        contigOfRead = new int[graph.Letters.Count];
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

    public List<int> ReadsOf(int bin) =>
        [.. Enumerable.Range(0, contigOfRead.Length).Where(read => BinOf(read) == bin)];
}
