using Bwtbin.Index.Execution;
using Bwtbin.ProteinCluster;

namespace Bwtbin.Tests.ProteinCluster;

/// <summary>The clusters of some strings.</summary>
internal static class Clustered
{
    public static int[][] Groups(ClusterOptions options, params string[] sequences) =>
        [
            .. Cluster(options, sequences)[0]
                .Clusters.Select(cluster => cluster.Select(member => member.Record).Order().ToArray())
                .OrderBy(records => records[0]),
        ];

    public static IReadOnlyList<Clustering> Cluster(ClusterOptions options, string[] sequences, int threads = 2)
    {
        using var set = Families.SetOf(sequences);
        return SequenceClusterer.Cluster(set, options, new RunContext { Threads = threads });
    }
}
