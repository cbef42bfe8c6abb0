using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Kmers;
using Bwtbin.Index.Memory;

namespace Bwtbin.Binning.Bins;

/// <summary>The segments of a graph, with their reads.</summary>
internal sealed class SegmentProfiles(AssemblyGraph graph, IndexSummary index, DisposalScope scope, RunContext run)
    : SegmentSet(
        graph.Segments,
        graph.Links,
        [.. index.Samples.Select(sample => (sample.Reads + 1.0) / (index.Reads + index.Samples.Count))]
    )
{
    private readonly Members reads = Members.Of(index.Reads, graph.Segments.Length, read => graph.SegmentOfRead[read]);
    private readonly SegmentSequences sequences = new(graph, scope, run);

    public AssemblyGraph Graph => graph;

    public override int Insert => graph.Inserts.Median;

    public override bool HasReads(int segment) => ReadsIn(segment) > 0;

    public override double ChanceOfPoorLongRead(int segment) =>
        this[segment].Fragments < Tuning.Bins.MinSeedFragments
        && ReadsOf(segment) is [var read, ..]
        && graph.Letters.IsLong(read)
            ? graph.Noise.Long.ErrorRate
            : 0;

    public override void CountKmers(int segment, CanonicalKmers kmers, Span<float> counts, Interval? window = null) =>
        sequences.CountKmers(segment, kmers, counts, window);

    public override byte[] LettersOf(int segment) => sequences.LettersOf(segment);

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

    public override void AddSampleFractions(int segment, Span<float> fractions)
    {
        foreach (var read in reads[segment])
        {
            fractions[index.SampleOf(read)] += 1f / reads[segment].Length;
        }
    }
}
