using Bwtbin.Index.Execution;
using Bwtbin.ProteinCluster.Greedy;

namespace Bwtbin.ProteinCluster.Linclust;

/// <summary>All that one pass of Linclust hands to the next.</summary>
internal sealed class LinclustState(int sequences, RunContext run) : IDisposable
{
    /// <summary>The passes that are done.</summary>
    public int Passes { get; set; }

    /// <summary>Null until the first pass has calibrated it.</summary>
    public DiagonalFilter? Filter { get; set; }

    /// <summary>Null before the first pass.</summary>
    public Membership[]? Placed { get; set; }

    /// <summary>
    /// The representatives that each sequence has failed against, each as twice its number plus the strand.
    /// </summary>
    public int[]?[] Rejected { get; } = new int[]?[sequences];

    /// <summary>Every match that the filter has admitted. Setting it disposes the list before.</summary>
    public MemberList<KmerMatch> Matches
    {
        get;
        set
        {
            field.Dispose();
            field = value;
        }
    } = new([], run);

    public bool IsRepresentative(int sequence) => Placed is null || Placed[sequence].Representative == sequence;

    public void Dispose() => Matches.Dispose();
}
