using System.Runtime.InteropServices;
using Bwtbin.Binning.Chains;
using Bwtbin.Binning.Consensus;
using Bwtbin.Binning.Contigs;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.LongReads;

/// <summary>Spells the paths of trusted overlaps. Each base is taken from one read, with its errors.</summary>
internal sealed class Unitigs(BestOverlapGraph graph, bool[] isTrusted, Texts reads, KmerSampling sampling)
{
    // No read goes round a longer molecule more than once.
    private const int MaxLengthOfTurns = 1_000_000;
    private const int MaxReadsInRing = 30;

    private readonly SeedTable table = new();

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
        if (isAlone && letters.Length <= MaxLengthOfTurns && FirstTurn(letters) is { } turn)
        {
            return (letters[turn.Start..turn.End], true);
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
        for (var step = 0; step < MaxReadsInRing && graph[end].Exists; step++, end = graph[end].To ^ 1)
        {
            if (!passed.Add(graph[end].To / 2))
            {
                return true;
            }
        }

        return passed.Count <= path.Count + ForkResolver.MaxSpurReads;
    }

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

    /// <summary>
    /// One turn of a sequence whose start is its end again. Reads may go round a small plasmid several times, so the
    /// shortest turn counts.
    /// </summary>
    private Interval? FirstTurn(byte[] letters)
    {
        var (kmers, matches, chains) = (new List<SampledKmer>(), new List<SeedMatch>(), new List<Chain>());
        sampling.Sample(letters, kmers);
        table.Clear();
        table.Add(0, kmers, matches);
        KmerHit[] hits =
        [
            .. matches
                .Where(match => !match.IsOpposite)
                .Select(match => KmerHit.Of(match.OnQuery, match.OnQuery.Start, match.OnContig, 0, sampling.K)),
        ];
        new Chainer(sampling.K).AddChains(hits, 0, chains);
        var whole = new Interval(0, letters.Length);
        var turns = chains
            .Where(chain => !chain.Forks(isRight: false, whole, whole) && !chain.Forks(isRight: true, whole, whole))
            .Where(chain => chain.OnQuery.Length >= ReadPart.MinLength)
            .Select(chain => new Interval(chain.OnTarget.Start, chain.OnQuery.Start));
        return turns.OrderBy(turn => turn.Length).FirstOrDefault() is { Length: >= ContigFinisher.MinLength } shortest
            ? shortest
            : null;
    }
}
