using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Locating;

/// <summary>
/// Finds the interval of every k-mer of a text, in O(log k) steps each. Neighbouring k-mers share a core, which is
/// found once. They are then halved again and again, and each half grows the core on its own side.
/// </summary>
/// <param name="text">Codes of bases, and <see cref="Dna.Separator"/> for anything else.</param>
/// <param name="k">The k-mer length.</param>
/// <param name="intervals">Zeroed. It gets the interval of each position that starts a k-mer of the index.</param>
/// <param name="run">How to run.</param>
internal sealed class KmerLookup(Region<byte> text, int k, Region<BiInterval> intervals, RunContext run) : ITreeJob
{
    private const int PositionsPerTask = 1 << 13;
    private const int Lookahead = 16;

    /// <summary>The interval of a string with a base put before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static BiInterval ExtendLeft<TTree>(TTree tree, BiInterval interval, int code)
        where TTree : IWaveletTree
    {
        var (row, end) = (interval.Start, interval.Start + interval.Size);
        var start = tree.Lf(code, row);

        // In the complement's rows, the extensions stand in the opposite order, with that by A last.
        long upToCode = 0;
        if (interval.Size is > 0 and <= Word.Size)
        {
            var window = tree.Window(row, interval.Size);
            var rows = Word.Lowest(interval.Size);
            upToCode = Word.Ones(window.AtMost(code) & rows);
            return new(
                start,
                interval.ComplementStart + interval.Size - upToCode,
                Word.Ones(window.Matches(code) & rows)
            );
        }

        for (var smaller = 0; smaller <= code; smaller++)
        {
            upToCode += tree.Lf(smaller, end) - tree.Lf(smaller, row);
        }

        return new(start, interval.ComplementStart + interval.Size - upToCode, tree.Lf(code, end) - start);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static BiInterval ExtendRight<TTree>(TTree tree, BiInterval interval, int code)
        where TTree : IWaveletTree => ExtendLeft(tree, interval.Flipped(), Dna.Complement(code)).Flipped();

    public void Run<TTree>(TTree tree)
        where TTree : struct, IWaveletTree =>
        run.ForRanges(text.Length - k + 1, Math.Max(PositionsPerTask, k), (first, end) =>
        {
            var (current, next) = (Cores((int)first, (int)end, tree.Totals.Rows), new List<Core>());
            for (; current.Count > 0; (current, next) = (next, current))
            {
                next.Clear();
                Grow(tree, CollectionsMarshal.AsSpan(current), next);
            }
        });

    /// <summary>
    /// Empty cores for the k-mers that start in a range. Each is to grow to half their length, or more.
    /// </summary>
    private List<Core> Cores(int first, int end, long rows)
    {
        var cores = new List<Core>();
        var bases = text.Span[..(end + k - 1)];
        while (first < end)
        {
            var length = bases[first..].IndexOf((byte)Dna.Separator);
            var stop = length < 0 ? bases.Length : first + length;
            for (int last; first + k <= stop; first = last + 1)
            {
                last = Math.Min(first + (k / 2), stop - k);
                cores.Add(new Core(new BiInterval(0, 0, rows), first + k, first + k, first, last));
            }

            first = stop + 1;
        }

        return cores;
    }

    private void Grow<TTree>(TTree tree, Span<Core> cores, List<Core> next)
        where TTree : struct, IWaveletTree
    {
        for (var i = 0; i < cores.Length; i++)
        {
            if (i + Lookahead < cores.Length)
            {
                ref var ahead = ref cores[i + Lookahead];
                var row = ahead.From > ahead.Last ? ahead.Interval.Start : ahead.Interval.ComplementStart;
                tree.Prefetch(row);
                tree.Prefetch(row + ahead.Interval.Size);
            }

            var core = cores[i];
            core.Interval =
                core.From > core.Last
                    ? ExtendLeft(tree, core.Interval, text[--core.From])
                    : ExtendRight(tree, core.Interval, text[core.To++]);
            if (core.Interval.Size == 0)
            {
                continue;
            }

            if (core.From > core.Last || core.To < core.First + k)
            {
                next.Add(core);
            }
            else if (core.First == core.Last)
            {
                intervals[core.First] = core.Interval;
            }
            else
            {
                var middle = (core.First + core.Last) / 2;
                next.Add(core with { Last = middle });
                next.Add(core with { First = middle + 1 });
            }
        }
    }

    /// <summary>
    /// The text from <c>From</c> to <c>To</c>, which the k-mers from <c>First</c> to <c>Last</c> share.
    /// </summary>
    private record struct Core(BiInterval Interval, int From, int To, int First, int Last);
}
