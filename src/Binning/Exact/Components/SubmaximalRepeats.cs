using Bwtbin.Binning.Kmers;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Binning.Components;

/// <summary>
/// Corollary 2. A right-maximal k-mer is extended to the left until it is a maximal repeat. If another right-maximal
/// k-mer turns up on the way, that one is in all of its reads, and it needs no mark of its own.
/// </summary>
internal sealed class SubmaximalRepeats(RowIntervals rightMaximal, RowIntervals needed, RunContext run) : ITreeJob
{
    private const long WordsPerTask = 1 << 12;
    private const int Lookahead = 16;

    public static RowIntervals Mark(ReadIndex index, int k, DisposalScope scope, RunContext run)
    {
        using var scratch = new DisposalScope();
        var rightMaximal = KmerIntervals.RightMaximal(index, k, scratch, run);
        var needed = RowIntervals.Allocate(index.Summary.Rows, scope);
        index.Tree.Accept(new SubmaximalRepeats(rightMaximal, needed, run));
        return needed;
    }

    public void Run<TTree>(TTree tree)
        where TTree : struct, IWaveletTree => run.ForRanges(rightMaximal.Words, WordsPerTask, (firstWord, endWord) =>
        {
            using var open = new NativeList<Repeat>();
            rightMaximal.ForEach(firstWord, endWord, (start, size) => open.Add(new Repeat(start, size, start)));
            while (open.Count > 0)
            {
                open.Count = Extend(tree, open.Items);
            }
        });

    /// <summary>
    /// Extends each repeat by one base, and returns how many stay open, which are moved to the front.
    /// </summary>
    private long Extend<TTree>(TTree tree, Region<Repeat> repeats)
        where TTree : struct, IWaveletTree
    {
        long open = 0;
        for (long i = 0; i < repeats.Length; i++)
        {
            var ahead = repeats[Math.Min(repeats.Length - 1, i + Lookahead)].Row;
            tree.Prefetch(ahead);
            rightMaximal.Links.Prefetch(ahead);
            var repeat = repeats[i];
            if (repeat.Row != repeat.KmerRow && rightMaximal.Contains(repeat.Row))
            {
                continue;
            }

            var code = tree.WordAt(repeat.Row >> Word.Shift).BaseAt(repeat.Row);
            var row = tree.Lf(code, repeat.Row);
            if (tree.Lf(code, repeat.Row + repeat.Size) - row == repeat.Size)
            {
                repeats[open++] = repeat with { Row = row };
            }
            else
            {
                needed.Add(repeat.KmerRow, repeat.Size);
            }
        }

        return open;
    }

    private readonly record struct Repeat(long KmerRow, long Size, long Row);
}
