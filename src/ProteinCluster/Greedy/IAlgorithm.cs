namespace Bwtbin.ProteinCluster.Greedy;

/// <summary>Linclust or Clusterize, set up for one level.</summary>
internal interface IAlgorithm
{
    /// <summary>One for each thread.</summary>
    IReadOnlyList<IVerifier> Verifiers { get; }

    /// <summary>The memberships of the level's sequences, by their numbers in the database.</summary>
    Membership[] Cluster();
}
