using System.Runtime.InteropServices;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Execution;

using Bwtbin.Index.Memory;

namespace Bwtbin.Binning.Mapping;

/// <summary>Finds the chains of a query with the texts of a table. Each thread needs its own.</summary>
internal sealed class ChainFinder(KmerDirectory table) : IDisposable
{
    private const int Lookahead = 8;
    private const int QueriesPerTask = 16;
    private const int TasksPerWave = 16;

    // A query with more hits takes fewer copies of each k-mer.
    private const int MaxHits = 1 << 18;

    private readonly Chainer chainer = new(table.Sampling.K);
    private readonly NativeList<KmerHit> hits = new();
    private readonly HitGroups<KmerHit> groups = new();
    private readonly List<SampledKmer> kmers = [];
    private readonly List<Chain> chains = [];
    private readonly List<Interval> repeats = [];

    // Of the query's k-mers: where those start that have all the copies that the table keeps, and how many have any.
    private readonly List<int> crowded = [];
    private int shared;

    /// <summary>
    /// What a function makes of the chains of each query, in order. All threads work, a wave at a time.
    /// </summary>
    /// <param name="table">The targets.</param>
    /// <param name="queries">The queries.</param>
    /// <param name="resultOf">Takes a query's number and its chains, which hold only during the call.</param>
    /// <param name="stage">The name of the work.</param>
    /// <param name="run">How to run.</param>
    public static IEnumerable<T> ForEach<T>(
        KmerDirectory table,
        Texts queries,
        Func<int, List<Chain>, T> resultOf,
        string stage,
        RunContext run
    )
    {
        using var scope = new DisposalScope();
        var finders = run.ForEachWorker(() => scope.Add(new ChainFinder(table)));
        var wave = new T[QueriesPerTask * TasksPerWave * run.Threads];
        for (var first = 0; first < queries.Count; first += wave.Length)
        {
            run.Report(stage, first, queries.Count);
            var count = Math.Min(wave.Length, queries.Count - first);
            run.For((count + QueriesPerTask - 1) / QueriesPerTask, (worker, task) =>
            {
                for (var i = task * QueriesPerTask; i < Math.Min(count, (task + 1) * QueriesPerTask); i++)
                {
                    wave[i] = resultOf(first + i, finders[worker].Find(first + i, queries.Whole(first + i)));
                }
            });
            for (var i = 0; i < count; i++)
            {
                yield return wave[i];
            }
        }
    }

    /// <summary>The chains of a query, by target. They hold until the next query.</summary>
    public List<Chain> Find(int query, ReadOnlySpan<byte> letters)
    {
        table.Sampling.Sample(letters, kmers);
        if (table.EndOfHashes <= uint.MaxValue)
        {
            kmers.RemoveAll(kmer => kmer.Hash >= table.EndOfHashes);
        }

        for (var copies = KmerDirectory.MaxCopies; !TryGatherHits(copies); copies /= 2) { }

        chains.Clear();
        foreach (var strand in groups.Of(hits.Items.Span, Chainer.MinHits))
        {
            chainer.AddChains(groups[strand], query, chains);
        }

        FindRepeats();
        for (var i = 0; repeats.Count > 0 && i < chains.Count; i++)
        {
            chains[i] = ThroughRepeats(chains[i]);
        }

        return chains;
    }

    public void Dispose() => hits.Dispose();

    /// <summary>
    /// Lists the stretches of the query whose k-mers have more copies than the table keeps, unless most do.
    /// </summary>
    private void FindRepeats()
    {
        repeats.Clear();
        for (var i = 0; 2 * crowded.Count < shared && i < crowded.Count; i++)
        {
            var bases = new Interval(crowded[i], crowded[i] + table.Sampling.K);
            if (repeats.Count > 0 && bases.Start - repeats[^1].End <= Chainer.MinSlack)
            {
                repeats[^1] = repeats[^1].Hull(bases);
            }
            else
            {
                repeats.Add(bases);
            }
        }
    }

    /// <summary>
    /// A chain that stops at such a stretch is taken to go on through it, since the target's hits may be missing.
    /// </summary>
    private Chain ThroughRepeats(Chain chain)
    {
        var bases = chain.OnQuery;
        foreach (var repeat in repeats)
        {
            bases = repeat.Within(chain.OnQuery).Length >= -Chainer.MinSlack ? bases.Hull(repeat) : bases;
        }

        var longer = chain with { OnQuery = bases, OnTarget = chain.Along(bases) };
        return longer.Swapped.Within(new Interval(0, table.Lengths[chain.Target]))?.Swapped ?? chain;
    }

    private bool TryGatherHits(int maxCopies)
    {
        crowded.Clear();
        shared = 0;
        var own = CollectionsMarshal.AsSpan(kmers);
        var k = table.Sampling.K;
        hits.Count = 0;
        for (var i = 0; i < own.Length && (hits.Count <= MaxHits || maxCopies == 1); i++)
        {
            table.PrefetchSlot(own[Math.Min(own.Length - 1, i + (2 * Lookahead))].Hash);
            table.PrefetchCopies(own[Math.Min(own.Length - 1, i + Lookahead)].Hash);
            var copies = table.CopiesOf(own[i].Hash);
            shared += copies.Length > 0 ? 1 : 0;
            if (copies.Length == KmerDirectory.MaxCopies)
            {
                crowded.Add(own[i].Start);
            }

            for (var copy = 0; copy < Math.Min(maxCopies, copies.Length); copy++)
            {
                hits.Add(KmerHit.Of(own[i], i, copies[copy].Kmer, copies[copy].Text, k));
            }
        }

        return hits.Count <= MaxHits || maxCopies == 1;
    }
}
