using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.ProteinCluster.Greedy;

namespace Bwtbin.ProteinCluster.Clusterize;

/// <summary>
/// Phase 2 of Clusterize: orders a partition so that related sequences stand close. Each round measures how much nearer
/// every sequence is to one random sequence than to another, and folds that into the order by the first principal
/// component.
/// </summary>
internal sealed class RelatednessSort(Level level, ClusterizeOptions options, Sketches sketches, RunContext run)
{
    private const double Smoothing = 0.05;
    private const int Lookahead = 4;

    private double Stable => options.MaxCandidates / 2.0;

    /// <summary>Sorts some places in the level.</summary>
    public int[] Sort(ReadOnlySpan<int> partition)
    {
        var items = Array.ConvertAll(partition.ToArray(), place => new Item(place, 0, options.MaxCandidates));
        var random = SplitMix.For(options.Seed, partition[0]);

        // In a group no larger than the stable movement, every sequence is among every other's candidates in any order.
        for (
            var groups = new Stack<(int Start, int End, int Round)>([(0, items.Length, 0)]);
            groups.TryPop(out var group);

        )
        {
            var members = items[group.Start..group.End];
            if (
                members.Length > Stable
                && group.Round < options.MaxSortingRounds
                && members.Any(item => item.Movement > Stable)
            )
            {
                Reorder(members, RelativeDistances(members, random)).CopyTo(items, group.Start);
                var cut = group.Start + CutOf(items.AsSpan(group.Start..group.End));
                groups.Push((group.Start, cut, group.Round + 1));
                groups.Push((cut, group.End, group.Round + 1));
            }
        }

        return Array.ConvertAll(items, item => item.Place);
    }

    /// <summary>
    /// Two centred vectors, projected on their axis of greatest variance. The first keeps its direction.
    /// </summary>
    internal static double[] FirstComponent(double[] old, double[] added)
    {
        var oldMean = old.Average();
        var addedMean = added.Average();
        var pairs = old.Zip(added, (first, second) => (X: first - oldMean, Y: second - addedMean)).ToArray();
        var angle =
            Math.Atan2(2 * pairs.Sum(pair => pair.X * pair.Y), pairs.Sum(pair => (pair.X * pair.X) - (pair.Y * pair.Y)))
            / 2;
        var (sine, cosine) = Math.SinCos(angle);
        return Array.ConvertAll(pairs, pair => (cosine * pair.X) + (sine * pair.Y));
    }

    private double[] RelativeDistances(Item[] members, SplitMix random)
    {
        var first = members[random.NextWeighted([.. members.Select(item => item.Movement * LengthOf(item))])];
        var toFirst = CompareAll(first, members);

        // The second is as close to the first in length as can be, and as unlike it.
        var second = members[
            random.NextWeighted([
                .. toFirst.Select(
                    (similarity, i) => (1 - similarity) / (Math.Abs(LengthOf(first) - LengthOf(members[i])) + 1)
                ),
            ])
        ];
        return [.. CompareAll(second, members).Select((similarity, i) => similarity - toFirst[i])];
    }

    private double[] CompareAll(Item query, Item[] members)
    {
        var similarities = new double[members.Length];
        run.ForEach(members.Length, i =>
        {
            sketches.Prefetch(level.Sequences[members[Math.Min(members.Length - 1, i + Lookahead)].Place]);
            similarities[i] = sketches.Containment(level.Sequences[members[i].Place], level.Sequences[query.Place]);
        });
        return similarities;
    }

    private Item[] Reorder(Item[] members, double[] distances)
    {
        var values = FirstComponent(Array.ConvertAll(members, item => item.Value), distances);
        var order = Enumerable.Range(0, members.Length).ToArray();
        Array.Sort([.. values], order);
        return
        [
            .. order.Select(
                (before, after) =>
                    new Item(
                        members[before].Place,
                        values[before],
                        (Smoothing * Math.Min(options.MaxCandidates, Math.Abs(after - before)))
                            + ((1 - Smoothing) * members[before].Movement)
                    )
            ),
        ];
    }

    /// <summary>The most settled sequence that leaves a full set of candidates on both sides, or 0.</summary>
    private int CutOf(ReadOnlySpan<Item> members)
    {
        var cut = 0;
        var minMovement = Stable;
        for (var i = options.MaxCandidates; i <= members.Length - options.MaxCandidates; i++)
        {
            (cut, minMovement) = members[i].Movement < minMovement ? (i, members[i].Movement) : (cut, minMovement);
        }

        return cut;
    }

    private int LengthOf(Item item) => level.Database.LengthOf(level.Sequences[item.Place]);

    /// <summary>
    /// A sequence, its value on the axis, and a moving average of how many ranks it moves in a round.
    /// </summary>
    private readonly record struct Item(int Place, double Value, double Movement);
}
