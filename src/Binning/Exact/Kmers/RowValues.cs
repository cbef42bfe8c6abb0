using System.Runtime.CompilerServices;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Traversal;

namespace Bwtbin.Binning.Kmers;

/// <summary>A value for the suffix of a string that has so many bases.</summary>
internal delegate T ValueOfSuffix<T>(int text, int length);

/// <summary>
/// A value for each marked row that depends on where the row's suffix lies in the reads, from one inversion.
/// </summary>
internal readonly struct RowValues<T>
    where T : unmanaged
{
    private const int WalksPerPass = 256;

    private readonly RankBitVector rows;
    private readonly Region<T> values;

    /// <summary>Makes room for the marked rows, to be filled by <see cref="Fill"/>.</summary>
    public RowValues(BitVector marked, DisposalScope scope)
    {
        rows = RankBitVector.Build(marked, scope);
        values = scope.Allocate<T>(rows.Ones);
    }

    /// <summary>The values of so many marked rows in a row.</summary>
    public Region<T> this[long row, long count]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => values.Slice(rows.Rank(row), count);
    }

    /// <summary>
    /// Fills the rows on some strands that have at least <paramref name="shortest"/> bases,
    /// from each one's string and length.
    /// </summary>
    public void Fill(ReadIndex index, Strands strands, int shortest, ValueOfSuffix<T> valueOf, RunContext run)
    {
        var self = this;
        index.Invert(strands, step => self.Record(step, shortest, valueOf), run);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(long row) => rows.Prefetch(row);

    /// <summary>One step of <see cref="Fill"/>, for an inversion that has other work too.</summary>
    public void Record(WalkStep step, int shortest, ValueOfSuffix<T> valueOf)
    {
        Span<long> hits = stackalloc long[(int)Math.Min(step.Count, WalksPerPass)];
        Span<long> ranks = stackalloc long[(int)Math.Min(step.Count, WalksPerPass)];
        for (long start = 0; start < step.Count && step.Length >= shortest; start += WalksPerPass)
        {
            var count = 0;
            for (var i = start; i < Math.Min(step.Count, start + WalksPerPass); i++)
            {
                rows.Bits.Prefetch(step.RowAhead(i));
                hits[count] = i;
                count += rows.Bits[step.Row(i)] ? 1 : 0;
            }

            foreach (var walk in hits[..count])
            {
                rows.Prefetch(step.Row(walk));
            }

            for (var hit = 0; hit < count; hit++)
            {
                values.Prefetch(ranks[hit] = rows.Rank(step.Row(hits[hit])));
            }

            for (var hit = 0; hit < count; hit++)
            {
                values[ranks[hit]] = valueOf(step.String(hits[hit]), step.Length);
            }
        }
    }
}
