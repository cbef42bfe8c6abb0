using System.Runtime.InteropServices;
using Bwtbin.Binning.Sequences;

namespace Bwtbin.Binning.Mapping;

/// <summary>Where two sequences are alike, as a row of k-mers shows that both have in the same order.</summary>
/// <param name="Query">The number of one sequence.</param>
/// <param name="Target">That of the other.</param>
/// <param name="OnQuery">From the first of those k-mers to the last.</param>
/// <param name="OnTarget">The same in the other sequence.</param>
/// <param name="IsOpposite">Whether the two run opposite ways.</param>
/// <param name="Score">About the bases that the k-mers cover.</param>
/// <param name="Shared">The fraction of the query's sampled k-mers there that are in the row.</param>
/// <param name="Slack">How far the likeness may well go on beyond either end, with no k-mer to show it.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Chain(
    int Query,
    int Target,
    Interval OnQuery,
    Interval OnTarget,
    bool IsOpposite,
    int Score,
    float Shared,
    int Slack
)
{
    public Chain Swapped => this with { Query = Target, Target = Query, OnQuery = OnTarget, OnTarget = OnQuery };

    /// <summary>The bases of the query and of the target beyond the chain, on one side of the query.</summary>
    public (int Query, int Target) Beyond(bool isRight, Interval query, Interval target) =>
        (
            isRight ? query.End - OnQuery.End : OnQuery.Start - query.Start,
            isRight != IsOpposite ? target.End - OnTarget.End : OnTarget.Start - target.Start
        );

    /// <summary>Whether both go on past the chain on one side, further than it could have missed.</summary>
    public bool Forks(bool isRight, Interval query, Interval target)
    {
        var beyond = Beyond(isRight, query, target);
        return Math.Min(beyond.Query, beyond.Target) > Math.Min(Slack, OnQuery.Length / 2);
    }

    /// <summary>Where some bases of the query lie along the target. Indels are taken to be spread evenly.</summary>
    public Interval Along(Interval bases) =>
        IsOpposite
            ? new Interval(OnTarget.End - Passed(bases.End), OnTarget.End - Passed(bases.Start))
            : new Interval(OnTarget.Start + Passed(bases.Start), OnTarget.Start + Passed(bases.End));

    /// <summary>The part within some bases of the query, or null if none is.</summary>
    public Chain? Within(Interval bases) =>
        OnQuery.Within(bases) is { Length: > 0 } part && Along(part) is { Length: > 0 } along
            ? this with { OnQuery = part, OnTarget = along, Score = (int)((long)Score * part.Length / OnQuery.Length) }
            : null;

    private int Passed(int position)
    {
        var inside = Math.Clamp(position - OnQuery.Start, 0, OnQuery.Length);
        return position - OnQuery.Start + (int)((long)inside * (OnTarget.Length - OnQuery.Length) / OnQuery.Length);
    }
}
