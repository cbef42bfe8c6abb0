using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Layout;

/// <summary>
/// Takes the tips and bubbles out of a graph of best overlaps. At a fork, one end leads on to its best neighbour, and a
/// second read claims to follow it too. The two ways are walked along best overlaps: if they meet again they are a
/// bubble, of strains or of overlaps that were missed; if one soon ends it is a tip. Any other fork is a repeat.
/// </summary>
internal sealed class ForkResolver(BestOverlapGraph graph)
{
    private readonly List<int> chosen = [];
    private readonly List<int> rival = [];

    /// <summary>Cleans the graph, and returns for each end whether its best overlap can be trusted.</summary>
    public bool[] Resolve()
    {
        for (var round = 0; round < Tuning.Layout.MaxForkRounds && TryResolveAll(); round++)
        {
            graph.Update();
        }

        bool[] isTrusted = [.. Enumerable.Range(0, 2 * graph.Reads).Select(graph.IsMutual)];
        foreach (var fork in Forks().Where(end => !IsWeak(end)).Select(end => graph[end].To).Where(graph.IsMutual))
        {
            isTrusted[fork] = isTrusted[graph[fork].To] = false;
        }

        return isTrusted;
    }

    /// <summary>The ends whose best neighbour prefers another.</summary>
    private IEnumerable<int> Forks() =>
        Enumerable.Range(0, 2 * graph.Reads).Where(end => graph[end].Exists && !graph.IsMutual(end));

    private bool IsWeak(int end) => graph[end].Length < Tuning.Layout.MinShareOfOverlap * graph[graph[end].To].Length;

    private bool TryResolveAll()
    {
        var hasChanged = false;
        foreach (var end in Forks())
        {
            hasChanged |= TryResolve(end);
        }

        return hasChanged;
    }

    private bool TryResolve(int end)
    {
        var fork = graph[end].To;
        var (chosenLength, rivalLength) = (Walk(graph[fork].To, chosen), Walk(end, rival));

        // What an earlier fork of this round has changed is looked at in the next.
        if (!graph.IsOpen(fork) || !graph.IsOpen(end) || !graph.IsOpen(chosen[0]))
        {
            return false;
        }

        var meeting = rival.FindIndex(chosen.Contains);
        if (meeting >= 0)
        {
            var isBubble = meeting > 0 && !rival.Take(meeting).Contains(fork ^ 1);
            var other = chosen.Take(chosen.IndexOf(rival[meeting]) + 1);
            return isBubble && other.All(graph.IsOpen) && Prune(rival[..meeting]);
        }

        return rivalLength <= Math.Min(Tuning.Layout.MaxTip, chosenLength)
            ? Prune(rival)
            : chosenLength <= Math.Min(Tuning.Layout.MaxTip, rivalLength)
                && rival.TrueForAll(graph.IsOpen)
                && Prune(chosen);
    }

    /// <summary>
    /// Lists the ends at which best overlaps enter reads, and returns the bases gained before a dead end.
    /// </summary>
    private int Walk(int first, List<int> entries)
    {
        entries.Clear();
        entries.Add(first);
        var length = graph.LengthOf(first / 2) - graph[first].Length;
        while (graph[entries[^1] ^ 1] is { Exists: true } next)
        {
            if (
                length > Tuning.Layout.MaxBubble
                || entries.Count == Tuning.Layout.MaxStepsFromFork
                || entries.Contains(next.To)
            )
            {
                return int.MaxValue;
            }

            entries.Add(next.To);
            length += graph.LengthOf(next.To / 2) - next.Length;
        }

        return length;
    }

    /// <summary>Removes a branch as far as its reads belong to it alone, or cuts it off.</summary>
    private bool Prune(List<int> branch)
    {
        var own = 1 + branch.SkipLast(1).TakeWhile(entry => graph.IsMutual(entry ^ 1)).Count();
        if (own > Tuning.Layout.MaxSpurReads)
        {
            graph.Close(branch[0]);
        }
        else
        {
            branch[..own].ForEach(entry => graph.Remove(entry / 2));
        }

        return true;
    }
}
