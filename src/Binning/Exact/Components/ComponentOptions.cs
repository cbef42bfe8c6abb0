namespace Bwtbin.Binning.Components;

/// <summary>Which k-mers are marked to find components. All give the same components.</summary>
public enum MarkingScheme
{
    /// <summary>The right-maximal k-mers (Corollary 1). The fastest.</summary>
    RightMaximal,

    /// <summary>Every repeated k-mer (Lemma 2).</summary>
    EveryKmer,

    /// <summary>The k-mers that end a k-submaximal repeat (Corollary 2). The fewest marks.</summary>
    Submaximal,
}

/// <summary>What joins two reads into one component.</summary>
/// <param name="K">The length of the k-mers that they must share, from 1 up.</param>
public sealed record ComponentOptions(int K)
{
    /// <summary>Count only k-mers shared on the same strand.</summary>
    public bool StrandSpecific { get; init; }

    /// <summary>Also join each read to its mate, whatever <see cref="MaxSize"/> says.</summary>
    public bool JoinMates { get; init; }

    /// <summary>
    /// Refuse merges that would give a component more reads than this. The rarest k-mers merge first.
    /// </summary>
    public int? MaxSize { get; init; }

    /// <summary>How the components are found, if there is no <see cref="MaxSize"/>.</summary>
    public MarkingScheme Marking { get; init; }
}
