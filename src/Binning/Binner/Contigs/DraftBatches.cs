using Bwtbin.Binning.Consensus;
using Bwtbin.Binning.Profiles;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Contigs;

/// <summary>
/// The draft contigs, sorted into batches that are assembled apart. A batch is a bin, unless that is larger than any
/// prokaryote. A draft that runs from one bin into another is cut there.
/// </summary>
internal sealed class DraftBatches
{
    /// <summary>The most genome in a batch, which bounds a thread's memory.</summary>
    public const int MaxLength = 16_000_000;

    // Unbinned segments have little to do with each other, so they are handed out in smaller batches. Those that are
    // much shorter than a contig are left out.
    private const int MaxUnbinnedLength = 1_000_000;
    private const int MinUnbinnedLength = 400;
    private const int LeftOut = -1;

    private readonly Layout layout;
    private readonly int[] segmentOfRead;
    private readonly int[] batchOfSegment;
    private readonly List<int> bins = [];
    private readonly List<long> bytes = [];
    private readonly List<int>[] drafts;

    public DraftBatches(SegmentProfiles segments, Partition partition, RunContext run)
    {
        (layout, segmentOfRead) = (segments.Graph.Layout, segments.Graph.SegmentOfRead);
        batchOfSegment = new int[segments.Count];
        run.ForEach(segments.Count, segment => batchOfSegment[segment] = segments.BinOf(segment, partition));
        var open = new (int Batch, long Room)[partition.Count + 1];
        for (var segment = 0; segment < segments.Count; segment++)
        {
            var (bin, length) = (batchOfSegment[segment], segments[segment].Length);
            if (bin == 0 && (length < MinUnbinnedLength || segments.ReadsIn(segment) < DraftContig.MinSolidReads))
            {
                batchOfSegment[segment] = LeftOut;
                continue;
            }

            if (open[bin].Room <= 0)
            {
                open[bin] = (bins.Count, bin == 0 ? MaxUnbinnedLength : MaxLength);
                bins.Add(bin);
                bytes.Add(0);
            }

            batchOfSegment[segment] = open[bin].Batch;
            open[bin].Room -= length;
            bytes[open[bin].Batch] += MemoryNeeds.BytesToAssemble(length, segments.ReadsIn(segment));
        }

        drafts = [.. bins.Select(_ => new List<int>())];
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

    public int Count => bins.Count;

    public int BinOf(int batch) => bins[batch];

    /// <summary>About the heap that a batch takes while it is assembled. That measures its work too.</summary>
    public long BytesOf(int batch) => bytes[batch];

    /// <summary>From the longest draft down. Each is unpacked when its turn comes.</summary>
    public IEnumerable<DraftContig> DraftsOf(int batch) =>
        drafts[batch]
            .OrderByDescending(draft => layout.Consensus.Lengths[draft])
            .Select(layout.Unpack)
            .SelectMany(draft => draft.CoveredBy(draft.Reads.FindAll(read => BatchOf(read) == batch)))
            .Where(draft => draft.Length > SeedTable.K);

    private int BatchOf(PlacedRead read) => batchOfSegment[segmentOfRead[read.Read]];
}
