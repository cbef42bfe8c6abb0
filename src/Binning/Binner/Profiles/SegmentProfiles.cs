using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Scaffolds;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Kmers;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Profiles;

/// <summary>Gives any segment's k-mer counts, samples and links. The counts are made when they are asked for.</summary>
internal sealed class SegmentProfiles
{
    /// <summary>The last base of each is the one that a bin's Markov model predicts.</summary>
    public static readonly CanonicalKmers Pentamers = new(5);

    private static readonly float[] GcOfPentamers =
    [
        .. Enumerable
            .Range(0, Pentamers.Count)
            .Select(number => Dna.Spell(Pentamers.KmerOf(number), Pentamers.Length))
            .Select(letters => letters.Count(letter => letter is 'C' or 'G') / (float)letters.Length),
    ];

    private static readonly float[] Ones = [.. GcOfPentamers.Select(_ => 1f)];

    private readonly SegmentSequences sequences;
    private readonly Members reads;
    private readonly Members linkEnds;
    private readonly IndexSummary index;

    public SegmentProfiles(SegmentGraph graph, IndexSummary index, DisposalScope scope, RunContext run)
    {
        Graph = graph;
        sequences = new SegmentSequences(graph, scope, run);
        reads = Members.Of(graph.SegmentOfRead.Length, Count, read => graph.SegmentOfRead[read]);
        linkEnds = Members.Of(Limits.CheckCount(2L * graph.Links.Length, "ends of links"), Count, end =>
            end % 2 == 0 ? graph.Links[end / 2].First : graph.Links[end / 2].Second
        );
        this.index = index;
        OverallSampleFractions = [.. index.Samples.Select(sample => (sample.Reads + 1.0) / (index.Reads + Samples))];
    }

    public SegmentGraph Graph { get; }

    public int Count => Graph.Segments.Length;

    public int Samples => index.Samples.Count;

    /// <summary>The fraction of all reads that each sample gave.</summary>
    public double[] OverallSampleFractions { get; }

    public Segment this[int segment] => Graph.Segments[segment];

    public static double TotalOf(ReadOnlySpan<float> pentamers) => Points.Dot(pentamers, Ones);

    public static double GcOf(ReadOnlySpan<float> pentamers) =>
        Points.Dot(pentamers, GcOfPentamers) / Math.Max(1, TotalOf(pentamers));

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

    public ReadOnlySpan<int> ReadsOf(int segment) => reads[segment];

    public int ReadsIn(int segment) => reads[segment].Length;

    public void AddPentamers(int segment, Span<float> counts) => sequences.CountKmers(segment, Pentamers, counts);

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
    public double[] SampleFractions(int segment)
    {
        var fractions = new double[Samples];
        foreach (var read in reads[segment])
        {
            fractions[index.SampleOf(read)] += 1.0 / reads[segment].Length;
        }

        return fractions;
    }
}
