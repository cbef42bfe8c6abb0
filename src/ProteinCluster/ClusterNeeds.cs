using Bwtbin.Index.Execution;
using Bwtbin.ProteinCluster.Alignment;
using Bwtbin.ProteinCluster.Clusterize;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster;

/// <summary>The memory that clustering needs, from the size of the input alone. Tables of k-mers and lists of matches go to disk.</summary>
internal static class ClusterNeeds
{
    // These cover the worst that was measured; docs/memory.md has the method.
    private const int HeapBytesPerRecord = 330;
    private const int FragmentBytesPerRecord = 130;
    private const int ResultBytesPerRecord = 70;
    private const int ThreadBytesPerRecord = 2;

    // With this much work area, Linclust's table takes some ten chunks.
    private const int WorkBytesPerRecord = 120;

    // A thread's k-mers, anchors and query profiles, for each residue of the sequence at hand; and a cell in both widths.
    private const int ThreadBytesPerResidue = 220;
    private const int BytesPerCell = sizeof(short) + sizeof(int);

    // The statistics' code.
    private const long CodeBytes = 12 * MemoryNeed.Mebibyte;

    public static MemoryNeed Of(SequenceSet sequences, ClusterOptions options)
    {
        var (records, letters, longest) = ((long)sequences.Count, sequences.Letters, (long)sequences.LongestRecord);
        var perRecord = HeapBytesPerRecord + (ResultBytesPerRecord * (options.MinIdentities.Count - 1))
            + (options.TakesFragments ? FragmentBytesPerRecord : 0);

        // Clusterize has a sketch as large as the codes.
        var tables = options is ClusterizeOptions clusterize ? letters + RareKmers.BytesFor(records, clusterize) : 0;
        var need = new MemoryNeed(Heap: perRecord * records, Native: CodeBytes + letters + tables, Work: WorkBytesPerRecord * records)
        {
            HeapPerThread = (ThreadBytesPerRecord * records) + (ThreadBytesPerResidue * longest)
                + (BytesPerCell * Math.Min(Aligner.MostCells, longest * longest)),
        };
        return need + new MemoryNeed(Native: sequences.TextBytesBeside(need));
    }
}
