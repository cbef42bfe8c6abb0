using System.Runtime.InteropServices;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Layout;

/// <summary>Spells the paths of trusted overlaps. Each base is taken from one read, with its errors.</summary>
internal sealed class Unitigs(BestOverlapGraph graph, bool[] isTrusted, Texts reads, KmerSampling sampling)
{
    private readonly SelfChains self = new(sampling);

    /// <summary>The sequence of each path, and whether it is closed. A read that overlaps nothing makes none.</summary>
    public IEnumerable<(byte[] Letters, bool IsCircular)> All()
    {
        var isDone = new bool[graph.Reads];
        var ends = Enumerable
            .Range(0, 2 * graph.Reads)
            .Where(end => graph.HasOverlap[end / 2] && !graph.IsRemoved(end / 2));

        // What is left after the open paths are rings.
        foreach (var start in ends.Where(end => !isTrusted[end]).Concat(ends).Where(end => !isDone[end / 2]))
        {
            var path = new List<int>();
            for (var entry = start; !isDone[entry / 2]; entry = isTrusted[entry ^ 1] ? graph[entry ^ 1].To : start)
            {
                isDone[entry / 2] = true;
                path.Add(entry);
            }

            yield return Of(path);
        }
    }

    private (byte[] Letters, bool IsCircular) Of(List<int> path)
    {
        var (first, last) = (path[0], path[^1] ^ 1);
        var letters = Spell(path);
        var isAlone = LeadsNowhereElse(first, path) && LeadsNowhereElse(last, path);
        if (
            isAlone
            && letters.Length <= Tuning.Layout.MaxLengthOfTurns
            && self.FirstTurn(letters) is { Length: >= FinishedContig.MinLength } turn
        )
        {
            return (OneTurn(letters[turn.Start..turn.End]), true);
        }

        var closure = graph[last];
        return isTrusted[last] && closure.Entered < letters.Length - closure.Left
            ? (letters[closure.Entered..^closure.Left], true)
            : (letters, false);
    }

    /// <summary>
    /// Whether the best overlaps from one end of a path end in a spur, or soon lead back to a read that has been
    /// passed. On a molecule little longer than its reads they go round several times, in several paths.
    /// </summary>
    private bool LeadsNowhereElse(int end, List<int> path)
    {
        var passed = path.Select(entry => entry / 2).ToHashSet();
        for (var step = 0; step < Tuning.Layout.MaxReadsInRing && graph[end].Exists; step++, end = graph[end].To ^ 1)
        {
            if (!passed.Add(graph[end].To / 2))
            {
                return true;
            }
        }

        return passed.Count <= path.Count + Tuning.Layout.MaxSpurReads;
    }

    /// <summary>Where reads go round dozens of times, the first turn that is found may be several.</summary>
    private byte[] OneTurn(byte[] turns) =>
        self.FirstTurn(turns) is { Length: >= FinishedContig.MinLength } turn && 3 * turn.Length <= 2 * turns.Length
            ? OneTurn(turns[turn.Start..turn.End])
            : turns;

    /// <summary>A read gives its bases up to the last k-mer that it shares with the next.</summary>
    private byte[] Spell(List<int> path)
    {
        var letters = new List<byte>();
        for (int i = 0, from = 0; i < path.Count; i++)
        {
            var read = reads.Whole(path[i] / 2);
            if (path[i] % 2 == 1)
            {
                Dna.ReverseComplementInPlace(read);
            }

            var exit = i + 1 < path.Count ? graph[path[i] ^ 1] : default;
            letters.AddRange(read.AsSpan(from));
            CollectionsMarshal.SetCount(letters, Math.Max(0, letters.Count - exit.Left));
            from = exit.Entered;
        }

        return [.. letters];
    }
}
