using System.Numerics;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Overlaps;

/// <summary>Receives a match between two reads.</summary>
internal delegate void OverlapVisitor(int first, int second, int length);

/// <summary>
/// Maximal exact matches between reads that are neighbours in the BWT. Where two neighbouring rows have the same base
/// before them, a longer match joins the same reads; so these alone connect all reads that share a k-mer, for every k.
/// </summary>
/// <param name="pairs">The reads of each match, the longest first.</param>
/// <param name="runs">Each length that occurs, and where its matches end.</param>
internal sealed class OverlapList(Stored<Pair> pairs, List<(int Length, long End)> runs)
{
    private const int BasesPastChance = 5;

    /// <summary>
    /// Unrelated reads match by chance up to about log4 of the rows. At this length that is a thousand times rarer.
    /// </summary>
    public static int MinInformativeLength(ReadIndex index) =>
        (BitOperations.Log2((ulong)index.Summary.Rows) / Dna.CodeBits) + BasesPastChance;

    /// <summary>Visits each match between two reads, the longest first.</summary>
    public void ForEach(OverlapVisitor visit, RunContext run)
    {
        var place = 0L;
        var current = 0;
        foreach (var some in pairs.Scan())
        {
            run.Cancellation.ThrowIfCancellationRequested();
            for (long i = 0; i < some.Length; i++, place++)
            {
                current += place == runs[current].End ? 1 : 0;
                if (some[i].First != some[i].Second)
                {
                    visit(some[i].First, some[i].Second, runs[current].Length);
                }
            }
        }
    }

    /// <summary>Takes matches, the longest first. Past half a buffer budget, they move to disk.</summary>
    internal sealed class Writer(MemoryBudget budget) : IDisposable
    {
        private readonly Spool<Pair> pairs = new(budget.BufferBudget / 2, budget.TempFolder);
        private readonly List<(int Length, long End)> runs = [];

        /// <summary>The lengths of the matches whose reads <see cref="AddReads"/> gets next.</summary>
        public void AddLengths(Region<LongestFirst> matches)
        {
            for (long end = 0; end < matches.Length;)
            {
                var length = matches[end].Length;
                end = BinarySearch.FirstFailing(matches.Length, match => matches[match].Length >= length);
                Extend(length, pairs.Count + end);
            }
        }

        public void AddReads(Region<Pair> reads) => pairs.AddRange(reads);

        public OverlapList Finish(DisposalScope scope) => new(pairs.Finish(scope), runs);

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
}
