using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;

namespace Bwtbin.Binning.Bins;

/// <summary>Gives any segment's sequence, reads, samples and links.</summary>
internal sealed class SegmentProfiles
{
    private readonly Members reads;
    private readonly Members linkEnds;
    private readonly IndexSummary index;

    public SegmentProfiles(AssemblyGraph graph, IndexSummary index, DisposalScope scope, RunContext run)
    {
        Graph = graph;
        Sequences = new SegmentSequences(graph, scope, run);
        reads = Members.Of(index.Reads, Count, read => graph.SegmentOfRead[read]);
        linkEnds = Members.Of(Limits.CheckCount(2L * graph.Links.Length, "ends of links"), Count, end =>
            end % 2 == 0 ? graph.Links[end / 2].First : graph.Links[end / 2].Second
        );
        this.index = index;
        OverallSampleFractions = [.. index.Samples.Select(sample => (sample.Reads + 1.0) / (index.Reads + Samples))];
    }

    public AssemblyGraph Graph { get; }

    public SegmentSequences Sequences { get; }

    public int Count => Graph.Segments.Length;

    public int Samples => index.Samples.Count;

    /// <summary>The fraction of all reads that each sample gave.</summary>
    public double[] OverallSampleFractions { get; }

    public Segment this[int segment] => Graph.Segments[segment];

    /// <summary>End 2i is link i's first segment, and end 2i + 1 its second.</summary>
    public ReadOnlySpan<int> LinkEndsOf(int segment) => linkEnds[segment];

    public IEnumerable<SegmentLink> LinksOf(int segment) =>
        linkEnds[segment].ToArray().Select(end => Graph.Links[end / 2]);

    public bool HasLink(int segment, LinkKind kind)
    {
        foreach (var end in linkEnds[segment])
        {
            if (Graph.Links[end / 2].Kind == kind)
            {
                return true;
            }
        }

        return false;
    }

    public bool IsAtFork(int segment) => HasLink(segment, LinkKind.AcrossFork) || HasLink(segment, LinkKind.Branch);

    /// <summary>The segments of the scaffold that one lies in, in their order.</summary>
    public List<int> ScaffoldOf(int segment)
    {
        var (first, last) = (segment, segment);
        while (HasNext(first - 1))
        {
            first--;
        }

        while (HasNext(last))
        {
            last++;
        }

        return [.. Enumerable.Range(first, last - first + 1)];

        bool HasNext(int own) => own >= 0 && LinksOf(own).Any(link => link.IsInScaffold && link.First == own);
    }

    public bool IsLoneLongRead(int segment) =>
        this[segment].Fragments < Tuning.Bins.MinSeedFragments
        && ReadsOf(segment) is [var read, ..]
        && Graph.Letters.IsLong(read);

    public ReadOnlySpan<int> ReadsOf(int segment) => reads[segment];

    public int ReadsIn(int segment) => reads[segment].Length;

    /// <summary>The bin that holds most of a segment's reads, or 0.</summary>
    public int BinOf(int segment, Partition bins)
    {
        // Nearly always, the first read's bin has half.
        var own = reads[segment];
        var (first, agreeing) = (own.IsEmpty ? 0 : bins.Labels[own[0]], 0);
        foreach (var read in own)
        {
            agreeing += bins.Labels[read] == first ? 1 : 0;
        }

        return 2 * agreeing >= own.Length
            ? first
            : own.ToArray().CountBy(read => bins.Labels[read]).MaxBy(bin => bin.Value).Key;
    }

    /// <summary>The fraction of a segment's reads that each sample gave.</summary>
    public void AddSampleFractions(int segment, Span<float> fractions)
    {
        foreach (var read in reads[segment])
        {
            fractions[index.SampleOf(read)] += 1f / reads[segment].Length;
        }
    }
}
