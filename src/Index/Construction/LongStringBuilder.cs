using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Construction;

/// <summary>
/// Adds long strings to a BWT: batches are suffix-sorted, one on each thread, and merged in by ranks.
/// Time is linear in the bases whatever their length. A batch takes 7 bytes a symbol, and holds at least one string.
/// </summary>
internal sealed class LongStringBuilder(PackedPieces pieces, int longestShort, RunContext run)
{
    // Each merge copies the whole BWT, so their number is bounded.
    private const int MostBatches = 48;
    private const int FewestRowsPerBatch = 1 << 20;

    // Each separator of a batch is a symbol of its own, and symbols have 16 bits.
    private const int MostStringsPerBatch = ushort.MaxValue - Dna.Size;
    private const int MostRowsPerBatch = 1 << 29;

    /// <summary>Merges every piece longer than the short ones into their tree, which <paramref name="owner"/> holds, as it will the result.</summary>
    public MultiaryTree AddTo(MultiaryTree tree, Ownership owner)
    {
        var batches = PlanBatches();
        foreach (var (round, some) in batches.Chunk(run.Threads).Index())
        {
            run.Report("sorting long reads", round * run.Threads, batches.Count);
            var quiet = run with { Progress = null };
            using var scratch = new Ownership();
            var sorted = new MultiaryTree[some.Length];
            run.For(some.Length, batch => sorted[batch] = Sort(some[batch], scratch, quiet with { Threads = 1 }));
            foreach (var (strings, added) in some.Zip(sorted))
            {
                // Every string before the batch is in the tree by now, so a string's separator follows all but its batch's earlier ones.
                using var replaced = owner.Transfer();
                tree = BwtMerger.Merge(tree, added, text => strings[text] - text, owner, quiet);
            }
        }

        return tree;
    }

    private List<List<int>> PlanBatches()
    {
        var strings = Enumerable.Range(0, pieces.Count).Where(piece => pieces.Lengths[piece] > longestShort).SelectMany(piece => new[] { 2 * piece, (2 * piece) + 1 }).ToArray();
        var target = Math.Clamp(strings.Sum(text => (long)RowsOf(text)) / MostBatches, FewestRowsPerBatch, MostRowsPerBatch);
        var batches = new List<List<int>>();
        var rows = target;
        foreach (var text in strings)
        {
            if (rows >= target || batches[^1].Count == MostStringsPerBatch)
            {
                batches.Add([]);
                rows = 0;
            }

            batches[^1].Add(text);
            rows += RowsOf(text);
        }

        return batches;
    }

    private int RowsOf(int text) => pieces.Lengths[text >> 1] + 1;

    private MultiaryTree Sort(List<int> strings, Ownership owner, RunContext alone)
    {
        using var scratch = new Ownership();
        var symbols = Spell(strings, scratch);
        var suffixes = scratch.Allocate<int>(symbols.Length);
        SuffixSorter<ushort>.Sort(symbols, strings.Count + Dna.Size, suffixes, run.Cancellation);

        var writer = new MultiaryTreeWriter(symbols.Length, owner);
        for (long row = 0; row < symbols.Length; row++)
        {
            var code = suffixes[row] == 0 ? -1 : symbols[suffixes[row] - 1] - strings.Count;
            writer.Write(row, SymbolWord.Of(code < 0 ? Dna.Separator : code));
        }

        return writer.Finish(alone);
    }

    /// <summary>The strings end to end. The i-th separator is the symbol i, and the bases follow the last.</summary>
    private Region<ushort> Spell(List<int> strings, Ownership owner)
    {
        var symbols = owner.Allocate<ushort>(strings.Sum(RowsOf));
        long next = 0;
        foreach (var (separator, text) in strings.Index())
        {
            var (start, length) = (pieces.Starts[text >> 1], pieces.Lengths[text >> 1]);
            for (var i = 0; i < length; i++)
            {
                var code = (text & 1) == 0 ? pieces.CodeAt(start + i) : Dna.Complement(pieces.CodeAt(start + length - 1 - i));
                symbols[next++] = (ushort)(strings.Count + code);
            }

            symbols[next++] = (ushort)separator;
        }

        return symbols;
    }
}
