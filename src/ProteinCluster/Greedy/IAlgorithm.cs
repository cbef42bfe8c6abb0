namespace Bwtbin.ProteinCluster.Greedy;

/// <summary>Tests sequences against representatives. Each thread has its own.</summary>
internal interface IJudge
{
    /// <summary>The membership, if the pair meets the thresholds. The overlay is a guess at how they lie.</summary>
    Membership? Test(int member, int representative, Overlay guess);
}

/// <summary>Linclust or Clusterize, set up for one level.</summary>
internal interface IAlgorithm
{
    /// <summary>One for each thread.</summary>
    IReadOnlyList<IJudge> Judges { get; }

    /// <summary>The memberships of the level's sequences, by their numbers in the database.</summary>
    Membership[] Cluster();
}
