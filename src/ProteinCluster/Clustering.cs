using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster;

/// <summary>A record in a cluster.</summary>
/// <param name="Record">Its number in the set.</param>
/// <param name="Length">Its residues, without gaps or a closing stop.</param>
/// <param name="Identity">Its identity with the representative, from 0 to 1.</param>
/// <param name="IsReversed">Whether it is its reverse complement that aligns.</param>
public readonly record struct ClusterMember(int Record, int Length, double Identity, bool IsReversed);

/// <summary>The clusters at one identity.</summary>
/// <param name="MinIdentity">That identity.</param>
/// <param name="Type">What the sequences were taken for.</param>
/// <param name="Clusters">Each starts with its representative. Longer,
/// or more abundant, representatives come first.</param>
public sealed record Clustering(
    double MinIdentity,
    SequenceType Type,
    IReadOnlyList<IReadOnlyList<ClusterMember>> Clusters
);
