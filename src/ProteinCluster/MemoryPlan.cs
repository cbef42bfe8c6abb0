using Bwtbin.Index;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster;

/// <summary>What clustering must hold in memory, by measured costs, and so what is left for Linclust's table of k-mers.</summary>
internal static class MemoryPlan
{
    private const long Megabyte = 1_000_000;
    private const long RuntimeBytes = 90 * Megabyte;

    // Letters are held twice: as written, and as codes. Clusterize adds their sketch.
    private const int LinclustBytesPerResidue = 2;
    private const int LinclustBytesPerSequence = 650;
    private const int ClusterizeBytesPerResidue = 3;
    private const int ClusterizeBytesPerSequence = 2300;
    private const int MostChunks = 20;

    // Beyond this, a larger chunk saves no time.
    private const long LargestTable = 240 * Megabyte;

    /// <summary>The bytes for one chunk of the table. It refuses a job that cannot fit.</summary>
    public static long TableBytes(Database database, ClusterOptions options)
    {
        var (perResidue, perSequence) = options is LinclustOptions ? (LinclustBytesPerResidue, LinclustBytesPerSequence) : (ClusterizeBytesPerResidue, ClusterizeBytesPerSequence);
        var needed = RuntimeBytes + (perResidue * database.TotalLength) + ((long)perSequence * database.OfRecord.Length);

        // Each chunk reads every sequence again, so there are never more than a few dozen.
        var least = Math.Max(Megabyte, (needed - RuntimeBytes) / MostChunks);
        return options.MaxMemory is not { } cap ? Math.Max(least, LargestTable)
            : cap >= needed + least ? Math.Max(least, Math.Min(LargestTable, (cap - needed) / 2))
            : throw new InvalidInputException($"these sequences need about {((needed + least) / Megabyte) + 1}M of memory, which is more than --max-memory allows. Raise it, or split the input.");
    }
}
