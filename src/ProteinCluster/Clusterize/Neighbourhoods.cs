using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;

namespace Bwtbin.ProteinCluster.Clusterize;

/// <summary>
/// What phases 1 and 2 leave: the sequences by partition, and within each by relatedness.
/// They go by their place in the level.
/// </summary>
internal sealed class Neighbourhoods
{
    private readonly int[] order;

    // Each sequence's rank in the order, and the ranks of its partition.
    private readonly (int Rank, int First, int End)[] ranks;

    public Neighbourhoods(RareKmers rare, RelatednessSort sorter, ClusterizeOptions options, RunContext run)
    {
        order = new int[rare.Count];
        ranks = new (int, int, int)[rare.Count];
        run.Report("partitioning", 0, 0);

        // In a small set the rarest k-mers are those that nothing shares, and every sequence can be a candidate anyway.
        var partitions =
            order.Length <= options.MaxCandidates ? Members.Of(order.Length, 1, _ => 0) : Partitions.Of(rare, run);
        for (int partition = 0, rank = 0; partition < partitions.Groups; partition++)
        {
            run.Report("sorting by relatedness", rank, order.Length);
            var first = rank;
            var end = rank + partitions[partition].Length;
            foreach (var place in first < end ? sorter.Sort(partitions[partition]) : [])
            {
                order[rank] = place;
                ranks[place] = (rank++, first, end);
            }
        }
    }

    /// <summary>A sequence, and up to so many of its partition on each side.</summary>
    public ReadOnlySpan<int> Around(int place, int reach)
    {
        var (rank, first, end) = ranks[place];
        return order.AsSpan(Math.Max(first, rank - reach)..Math.Min(end, rank + reach + 1));
    }
}
