namespace Bwtbin.ProteinCluster.Greedy;

/// <summary>Tests sequences against representatives. Each thread has its own.</summary>
internal interface IJudge
{
    /// <summary>The membership, if the pair meets the thresholds. The overlay is a guess at how they lie.</summary>
    Membership? Test(int member, int representative, Overlay guess);
}
