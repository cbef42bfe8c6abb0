using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Bwtbin.Binning.Sequences;

namespace Bwtbin.Binning.Mapping;

/// <summary>How far an alignment runs in two sequences, and the bases that differ on the way.</summary>
internal readonly record struct Extension(int Query, int Target, int Differences);

/// <summary>A difference, where it starts in both sequences, and the bases that it takes of each: 0 or 1.</summary>
internal readonly record struct Edit(int Query, int Target, int QueryBases, int TargetBases);

/// <summary>
/// Extends an alignment of two similar DNA sequences, by the furthest point on each diagonal that a number of
/// differences can reach (Ukkonen 1985; Myers 1986), with an X-drop (Zhang et al. 2000). Equal bases are passed a word
/// at a time, so the cost grows with the differences. Each thread needs its own.
/// </summary>
internal sealed class Wavefront
{
    // A point this far behind the leader, in bases of both sequences, is dropped. That allows gaps of about 15 bases.
    private const int MaxLag = 48;
    private const int Unreached = int.MinValue / 4;

    // A wave has the query's furthest position on each diagonal, which is the target's position less the query's.
    // Two unreached points lie between the waves, so that a diagonal's neighbours need no test.
    private const int Fence = 2;
    private const int DiagonalBits = 24;

    private readonly List<(int Origin, int Low, int High)> waves = [];
    private int[] points = new int[1 << 10];
    private Extension last;

    private interface IDirection
    {
        /// <summary>How many bases are equal, after so many of each sequence.</summary>
        static abstract int EqualBases(ReadOnlySpan<byte> query, int i, ReadOnlySpan<byte> target, int j);
    }

    /// <summary>
    /// The best alignment that starts with the first base of both. A gap lies as far right as it can.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Extension Rightwards(ReadOnlySpan<byte> query, ReadOnlySpan<byte> target, Costs costs) =>
        last = Extend<Right>(query, target, costs);

    /// <summary>The best alignment that ends with the last base of both.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Extension Leftwards(ReadOnlySpan<byte> query, ReadOnlySpan<byte> target, Costs costs) =>
        last = Extend<Left>(query, target, costs);

    /// <summary>
    /// Adds the differences of the last alignment to a list, in order, with an offset in each sequence.
    /// </summary>
    public void Trace(List<Edit> edits, int queryOffset, int targetOffset)
    {
        var diagonal = last.Target - last.Query;
        for (var wave = last.Differences - 1; wave >= 0; wave--)
        {
            var at = waves[wave].Origin + diagonal;
            var (changed, inserted, deleted) = (points[at] + 1, points[at + 1] + 1, points[at - 1]);
            var (queryBases, targetBases) =
                changed >= Math.Max(inserted, deleted) ? (1, 1)
                : inserted >= deleted ? (1, 0)
                : (0, 1);
            diagonal += queryBases - targetBases;
            var query = points[waves[wave].Origin + diagonal];
            edits.Add(new Edit(queryOffset + query, targetOffset + query + diagonal, queryBases, targetBases));
        }

        edits.Reverse(edits.Count - last.Differences, last.Differences);
    }

    private Extension Extend<TDirection>(ReadOnlySpan<byte> query, ReadOnlySpan<byte> target, Costs costs)
        where TDirection : struct, IDirection
    {
        var run = TDirection.EqualBases(query, 0, target, 0);
        var (best, bestScore) = (new Extension(run, run, 0), 2 * run);
        waves.Clear();
        waves.Add((Fence, 0, 0));
        (points[0], points[1], points[2], points[3], points[4]) = (Unreached, Unreached, run, Unreached, Unreached);
        for (var isAtEnd = run == Math.Min(query.Length, target.Length); !isAtEnd;)
        {
            var leader = Advance<TDirection>(
                query,
                target,
                bestScore + (2 * ((costs.Penalty * waves.Count) - costs.MaxDrop))
            );
            isAtEnd = leader.Query == query.Length || leader.Target == target.Length;

            // Scores are doubled, to count the bases of both. A difference in the very last bases is borne.
            var score = leader.Query + leader.Target - (2 * costs.Penalty * (leader.Differences - (isAtEnd ? 1 : 0)));
            if (score > bestScore)
            {
                (best, bestScore) = (leader, score);
            }
            else if (score < bestScore - (2 * costs.MaxDrop))
            {
                break;
            }
        }

        return best;
    }

    /// <summary>
    /// Adds the wave with one more difference, and returns its furthest point, or one that has come to an end.
    /// Points with less than some progress, in bases of both sequences, are dropped.
    /// </summary>
    private Extension Advance<TDirection>(ReadOnlySpan<byte> query, ReadOnlySpan<byte> target, int minProgress)
        where TDirection : struct, IDirection
    {
        const long AtEnd = 1L << 62;
        var before = waves[^1];
        var (low, high) = (before.Low - 1, before.High + 1);
        var origin = before.Origin + before.High + 1 + Fence - low;
        if (origin + high + Fence >= points.Length)
        {
            Array.Resize(ref points, 2 * (origin + high + Fence));
        }

        var previous = points.AsSpan(before.Origin + low - 1, high - low + 3);
        var front = points.AsSpan(origin + low, high - low + 1);
        long best = 0;
        for (var k = 0; k < front.Length; k++)
        {
            var i = (int)Larger(Larger(previous[k + 1], previous[k + 2]) + 1, previous[k]);
            i += TDirection.EqualBases(query, i, target, i + low + k);
            front[k] = i;
            var isAtEnd = i == query.Length || i + low + k == target.Length;
            best = Larger(best, (isAtEnd ? AtEnd : 0) | ((long)((2 * i) + low + k) << DiagonalBits) | (uint)k);
        }

        var leader = low + (int)(best & ((1 << DiagonalBits) - 1));
        var point = points[origin + leader];
        minProgress = Math.Clamp(minProgress, (2 * point) + leader - MaxLag, (2 * point) + leader);
        for (; (2 * points[origin + low]) + low < minProgress; low++) { }

        for (; (2 * points[origin + high]) + high < minProgress; high--) { }

        points[origin + low - 1] = points[origin + low - Fence] = Unreached;
        points[origin + high + 1] = points[origin + high + Fence] = Unreached;
        waves.Add((origin, low, high));
        return new Extension(point, point + leader, waves.Count - 1);
    }

    /// <summary>Within a loop, the compiler makes a branch of <see cref="Math.Max(long, long)"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Larger(long one, long other) => one + ((other - one) & ((one - other) >> 63));

    private readonly struct Right : IDirection
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static int EqualBases(ReadOnlySpan<byte> query, int i, ReadOnlySpan<byte> target, int j)
        {
            var (most, run) = (Math.Min(query.Length - i, target.Length - j), 0);
            for (; run + sizeof(ulong) <= most; run += sizeof(ulong))
            {
                if ((WordAt(query, i + run) ^ WordAt(target, j + run)) is not 0 and var unequal)
                {
                    return run + (BitOperations.TrailingZeroCount(unequal) >> 3);
                }
            }

            for (; run < most && query[i + run] == target[j + run]; run++) { }

            return run;
        }
    }

    private readonly struct Left : IDirection
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static int EqualBases(ReadOnlySpan<byte> query, int i, ReadOnlySpan<byte> target, int j)
        {
            (i, j) = (query.Length - i, target.Length - j);
            var (most, run) = (Math.Min(i, j), 0);
            for (; run + sizeof(ulong) <= most; run += sizeof(ulong))
            {
                var back = run + sizeof(ulong);
                if ((WordAt(query, i - back) ^ WordAt(target, j - back)) is not 0 and var unequal)
                {
                    return run + (BitOperations.LeadingZeroCount(unequal) >> 3);
                }
            }

            for (; run < most && query[i - run - 1] == target[j - run - 1]; run++) { }

            return run;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong WordAt(ReadOnlySpan<byte> letters, int start) =>
        MemoryMarshal.Read<ulong>(letters.Slice(start, sizeof(ulong)));
}
