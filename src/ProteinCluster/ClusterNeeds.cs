using Bwtbin.Index.Execution;
using Bwtbin.ProteinCluster.Alignment;
using Bwtbin.ProteinCluster.Clusterize;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster;

/// <summary>
/// The memory that clustering needs, from the size of the input alone.
/// Tables of k-mers and lists of matches go to disk.
/// </summary>
internal static class ClusterNeeds
{
    // These cover the worst that was measured; docs/memory.md has the method.
    private const int HeapBytesPerRecord = 330;
    private const int FragmentBytesPerRecord = 130;
    private const int ResultBytesPerRecord = 70;
    private const int MatchBytesPerRecord = 160;
    private const int ThreadBytesPerRecord = 2;

    // With this much work area, Linclust's table takes some ten chunks.
    private const int WorkBytesPerRecord = 120;

    // A thread's k-mers, anchors and query profiles, for each residue of the sequence at hand;
    // and a cell in both widths.
    private const int ThreadBytesPerResidue = 220;
    private const int BytesPerCell = sizeof(short) + sizeof(int);

    // The statistics' code.
    private const long CodeBytes = 8 * MemoryNeed.Mebibyte;

    /// <summary>
    /// Few inputs ever fill the largest alignment that their lengths allow.
    /// So a cap that lacks only room for that is tried, while the need that a refusal names includes it.
    /// </summary>
    public static MemoryNeed Of(SequenceSet sequences, ClusterOptions options, RunContext run)
    {
        var longest = (long)sequences.LongestRecord;
        var alignmentBytes = BytesPerCell * Math.Min(Aligner.MaxCells, longest * longest);
        var rest = WithoutAlignment(sequences, options);
        var spare = run.Memory.Cap - rest.Amount.Least;
        return rest + new MemoryNeed { HeapPerThread = spare < 0 ? alignmentBytes : Math.Min(alignmentBytes, spare) };
    }

    private static MemoryNeed WithoutAlignment(SequenceSet sequences, ClusterOptions options)
    {
        long records = sequences.Count;
        var perRecord =
            HeapBytesPerRecord
            + (ResultBytesPerRecord * (options.MinIdentities.Count - 1))
            + (options.TakesFragments ? FragmentBytesPerRecord : 0);

        // Clusterize has a sketch as large as the codes.
        var tables = options is ClusterizeOptions clusterize
            ? sequences.Letters + RareKmers.BytesFor(records, clusterize)
            : 0;
        return new MemoryNeed
        {
            Heap = perRecord * records,
            Native = CodeBytes + sequences.HeldBytes + sequences.Letters + tables,
            Work = WorkBytesPerRecord * records,
            Data = MatchBytesPerRecord * records,
            HeapPerThread = (ThreadBytesPerRecord * records) + ((long)ThreadBytesPerResidue * sequences.LongestRecord),
        };
    }
}
