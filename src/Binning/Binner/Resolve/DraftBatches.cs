using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;

namespace Bwtbin.Binning.Resolve;

/// <summary>
/// The draft contigs, sorted into batches that are resolved apart. A batch is a bin, unless that is larger than any
/// prokaryote, with the small bins that lead into it: those may be parts of it. A draft is cut between two batches.
/// </summary>
internal sealed class DraftBatches
{
    private const int LeftOut = -1;

    private readonly ContigStore layout;
    private readonly int[] segmentOfRead;
    private readonly int[] batchOfSegment;

    private readonly List<long> bytes = [];
    private readonly List<int>[] drafts;

    public DraftBatches(SegmentProfiles segments, Partition partition, bool keepsBins, RunContext run)
    {
        (layout, segmentOfRead) = (segments.Graph.Drafts, segments.Graph.SegmentOfRead);
        batchOfSegment = new int[segments.Count];
        run.ForEach(segments.Count, segment => batchOfSegment[segment] = segments.BinOf(segment, partition));
        var groups = keepsBins ? new(partition.Count + 1) : Grouped(segments, batchOfSegment, partition.Count);
        var open = new (int Batch, long Room)[partition.Count + 1];
        for (var segment = 0; segment < segments.Count; segment++)
        {
            var (bin, length) = (groups.Find(batchOfSegment[segment]), segments[segment].Length);
            if (
                bin == 0
                && (length < Tuning.Resolve.MinUnbinnedLength || segments.ReadsIn(segment) < DraftContig.MinSolidReads)
            )
            {
                batchOfSegment[segment] = LeftOut;
                continue;
            }

            if (open[bin].Room <= 0)
            {
                open[bin] = (bytes.Count, bin == 0 ? Tuning.Resolve.MaxUnbinnedLength : BinnerNeeds.MaxBatchLength);

                bytes.Add(0);
            }

            batchOfSegment[segment] = open[bin].Batch;
            open[bin].Room -= length;
            bytes[open[bin].Batch] += BinnerNeeds.BytesToAssemble(length, segments.ReadsIn(segment));
        }

        drafts = [.. bytes.Select(_ => new List<int>())];
        for (var draft = 0; draft < layout.Count; draft++)
        {
            foreach (var read in layout.ReadsOf(draft))
            {
                if (BatchOf(read) is not LeftOut and var batch && (drafts[batch] is [] || drafts[batch][^1] != draft))
                {
                    drafts[batch].Add(draft);
                }
            }
        }
    }

    public int Count => bytes.Count;

    /// <summary>About the heap that a batch takes while it is assembled. That measures its work too.</summary>
    public long BytesOf(int batch) => bytes[batch];

    /// <summary>From the longest draft down. Each is unpacked shortly before its turn comes.</summary>
    public IEnumerable<DraftContig> DraftsOf(int batch, RunContext run) =>
        drafts[batch]
            .OrderByDescending(draft => layout.Consensus.Lengths[draft])
            .Chunk(RunContext.ItemsPerTask)
            .SelectMany(wave => run.Map(wave, draft => PartsOf(layout.Unpack(draft), batch)))
            .SelectMany(parts => parts);

    private DraftContig[] PartsOf(DraftContig draft, int batch) =>
        [
            .. draft
                .CoveredBy(draft.Reads.FindAll(read => BatchOf(read) == batch))
                .Where(part => part.Length > KmerHashTable.K),
        ];

    /// <summary>Each bin that is too small for a cell goes with the one that it has most links to.</summary>
    private static DisjointSets Grouped(SegmentProfiles segments, int[] binOf, int bins)
    {
        var (groups, lengths) = (new DisjointSets(bins + 1), new double[bins + 1]);
        for (var segment = 0; segment < segments.Count; segment++)
        {
            lengths[binOf[segment]] += segments[segment].IsSolid ? segments[segment].Length : 0;
        }

        var ends =
            from link in segments.Graph.Links
            where link.Kind <= LinkKind.Branch && segments[link.First].IsSolid && segments[link.Second].IsSolid
            where binOf[link.First] != binOf[link.Second] && Math.Min(binOf[link.First], binOf[link.Second]) > 0
            from segment in new[] { link.First, link.Second }
            where lengths[binOf[segment]] < Genomes.SmallGenome
            group binOf[link.Other(segment)] by binOf[segment];
        foreach (var others in ends)
        {
            groups.Union(others.Key, others.CountBy(other => other).MaxBy(other => other.Value).Key);
        }

        return groups;
    }

    private int BatchOf(PlacedRead read) => batchOfSegment[segmentOfRead[read.Read]];
}
