namespace Bwtbin.ProteinCluster.Greedy;

/// <summary>
/// Verifies by alignment that a sequence meets the thresholds against a representative. Each thread has its own.
/// </summary>
internal interface IVerifier
{
    /// <summary>The membership, if the pair meets the thresholds. The diagonal is a guess at how they lie.</summary>
    Membership? Test(int member, int representative, Diagonal guess);
}
