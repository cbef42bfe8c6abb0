using System.Numerics;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Sweeps;

/// <summary>Hears of a match between two reads.</summary>
internal delegate void OverlapVisitor(int first, int second, int length);

/// <summary>
/// Maximal exact matches between reads that are neighbours in the BWT. Where two neighbouring rows have the same base
/// before them, a longer match joins the same reads; so these alone connect all reads that share a k-mer, for every k.
/// </summary>
/// <param name="pairs">The reads of each match, the longest first.</param>
/// <param name="runs">Each length that occurs, and where its matches end.</param>
internal sealed class Overlaps(Stored<Pair> pairs, List<(int Length, long End)> runs)
{
    private const int BasesPastChance = 5;
    private const long PairsPerTask = 1 << 15;

    /// <summary>
    /// Unrelated reads match by chance up to about log4 of the rows. At this length that is a thousand times rarer.
    /// </summary>
    public static int ShortestTelling(ReadIndex index) =>
        (BitOperations.Log2((ulong)index.Summary.Rows) / Dna.CodeBits) + BasesPastChance;

    /// <summary>Visits each match between two reads, the longest first.</summary>
    public void ForEach(OverlapVisitor visit, RunContext run) => ForEach(visit, groups: null, run);

    /// <summary>The same, for the matches whose reads are in different groups.</summary>
    public void ForEachAcross(Partition groups, OverlapVisitor visit, RunContext run) => ForEach(visit, groups, run);

    /// <summary>The length of the match at a place in the order, or of the last.</summary>
    public int LengthAt(long place) =>
        runs.Count == 0
            ? 1
            : runs[Math.Min(runs.Count - 1, Search.FirstFailing(runs.Count, run => runs[run].End <= place))].Length;

    /// <summary>
    /// One match for each pair of reads, as long as all of theirs together.
    /// Errors cut an overlap of long reads into many.
    /// </summary>
    public Overlaps Summed(Ownership owner, RunContext run)
    {
        using var byReads = new ExternalSort<Match>(run.Memory.Room, run);
        ForEach((first, second, length) => byReads.Add(new Match(new Pair(first, second), length)), run);

        using var byLength = new ExternalSort<Total>(run.Memory.Room, run);
        long place = 0;
        foreach (var matches in byReads.Items().RunsOfEqualKeys())
        {
            var length = int.CreateSaturating(matches.Sum(match => (long)match.Length));
            byLength.Add(new Total(new LongestFirst(length, place++), matches[0].Reads));
        }

        using var summed = new Writer(run.Memory);
        foreach (var total in byLength.Items())
        {
            summed.Add(total.Reads, total.Order.Length);
        }

        return summed.Finish(owner);
    }

    /// <summary>Threads sift the matches, since nearly all lookups of a group miss the cache.</summary>
    private static void Sift(Region<Pair> some, Partition groups, bool[] isLeftOut, RunContext run) =>
        run.ForRanges(some.Length, PairsPerTask, (start, end) =>
        {
            var labels = groups.Labels;
            for (var i = start; i < end; i++)
            {
                isLeftOut[i] = labels[Math.Max(0, some[i].First)] == labels[Math.Max(0, some[i].Second)];
            }
        });

    private void ForEach(OverlapVisitor visit, Partition? groups, RunContext run)
    {
        var place = 0L;
        var current = 0;
        bool[]? isLeftOut = null;
        foreach (var some in pairs.Scan())
        {
            run.Cancellation.ThrowIfCancellationRequested();
            isLeftOut ??= new bool[some.Length];
            if (groups is not null)
            {
                Sift(some, groups, isLeftOut, run);
            }

            for (long i = 0; i < some.Length; i++, place++)
            {
                current += place == runs[current].End ? 1 : 0;
                if (!isLeftOut[i] && some[i] is { First: >= 0 } pair && pair.First != pair.Second)
                {
                    visit(pair.First, pair.Second, runs[current].Length);
                }
            }
        }
    }

    /// <summary>Takes matches, the longest first. Past half a room, they move to disk.</summary>
    internal sealed class Writer(MemoryBudget budget) : IDisposable
    {
        private readonly Spool<Pair> pairs = new(budget.Room / 2, budget.TempFolder);
        private readonly List<(int Length, long End)> runs = [];

        public void Add(Pair reads, int length)
        {
            pairs.Add(reads);
            Extend(length, pairs.Count);
        }

        /// <summary>The lengths of the matches whose reads <see cref="AddReads"/> gets next.</summary>
        public void AddLengths(Region<LongestFirst> matches)
        {
            for (long end = 0; end < matches.Length;)
            {
                var length = matches[end].Length;
                end = Search.FirstFailing(matches.Length, match => matches[match].Length >= length);
                Extend(length, pairs.Count + end);
            }
        }

        public void AddReads(Region<Pair> reads) => pairs.AddRange(reads);

        public Overlaps Finish(Ownership owner) => new(pairs.Finish(owner), runs);

        public void Dispose() => pairs.Dispose();

        private void Extend(int length, long end)
        {
            if (runs.Count > 0 && runs[^1].Length == length)
            {
                runs.RemoveAt(runs.Count - 1);
            }

            runs.Add((length, end));
        }
    }

    private readonly record struct Match(Pair Reads, int Length) : IKeyed
    {
        public ulong Key => Reads.Key;
    }

    private readonly record struct Total(LongestFirst Order, Pair Reads) : IKeyed
    {
        public ulong Key => Order.Key;
    }
}
