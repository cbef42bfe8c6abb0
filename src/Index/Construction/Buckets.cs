using System.Numerics;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Index.Construction;

/// <summary>
/// The partial BWT, cut by the first few bases of its rows; a shorter suffix is padded with A. Each bucket has the room
/// it will need. Four buckets that differ only in their last base are a group: all rows of a bucket come from one
/// group, so groups work apart.
/// </summary>
internal sealed class Buckets : IDisposable
{
    /// <summary>The bucket of the empty suffixes, which is an extra member of group 0.</summary>
    public const int OfSeparators = 0;

    // A bucket of this many rows and its cursors fit a core's own cache.
    private const int TargetRowsShift = 18;
    private const int ShortestPrefix = 2;
    private const int LongestPrefix = 9;
    private const int PiecesPerTask = 1 << 14;

    private readonly int prefix;
    private readonly long[] firstWords;
    private readonly long[] baseCounts;
    private readonly NativeArray<BaseWord> words;

    public Buckets(PackedPieces pieces, int longest, RunContext run)
    {
        long strings = 0;
        foreach (var length in pieces.Lengths)
        {
            strings += length <= longest ? 2 : 0;
            FinalRows += length <= longest ? 2 * (length + 1) : 0;
        }

        prefix = Math.Clamp(
            ((BitOperations.Log2((ulong)FinalRows) - TargetRowsShift) / Dna.CodeBits) + 1,
            ShortestPrefix,
            LongestPrefix
        );
        var sizes = CountPrefixes(pieces, longest, run);
        firstWords = new long[Count + 1];
        for (var bucket = 0; bucket < Count; bucket++)
        {
            firstWords[bucket + 1] =
                firstWords[bucket]
                + Word.CountFor(bucket == OfSeparators ? strings : sizes.Sum(size => size[bucket - 1]))
                + BucketInserter.SpareWords;
        }

        baseCounts = new long[Count * Dna.Size];
        words = new NativeArray<BaseWord>(firstWords[Count]);
    }

    public long FinalRows { get; }

    public int Groups => 1 << ((prefix - 1) * Dna.CodeBits);

    public int Count => 1 + (Groups * Dna.Size);

    public static (int First, int End) Of(int group) =>
        (group == 0 ? OfSeparators : 1 + (group * Dna.Size), 1 + ((group + 1) * Dna.Size));

    /// <summary>The bucket that a group's suffixes fall into once a base is put before them.</summary>
    public int After(int code, int group) => 1 + (code * Groups) + group;

    public Region<BaseWord> Bases(int bucket) =>
        words.Items.Slice(firstWords[bucket], firstWords[bucket + 1] - firstWords[bucket]);

    public Span<long> BaseCounts(int bucket) => baseCounts.AsSpan(bucket * Dna.Size, Dna.Size);

    /// <summary>Gives back the memory from the start of one bucket up to a row of the same or a later one.</summary>
    public void Discard(int first, int last, long row) =>
        words.Discard(firstWords[first], firstWords[last] + (row >> Word.Shift));

    public void Dispose() => words.Dispose();

    private long[][] CountPrefixes(PackedPieces pieces, int longest, RunContext run)
    {
        var sizes = Enumerable.Range(0, run.Threads).Select(_ => new long[Count - 1]).ToArray();
        run.For((pieces.Count + PiecesPerTask - 1) / PiecesPerTask, (worker, task) =>
        {
            for (var piece = task * PiecesPerTask; piece < Math.Min(pieces.Count, (task + 1) * PiecesPerTask); piece++)
            {
                if (pieces.Lengths[piece] <= longest)
                {
                    CountPrefixes(pieces, piece, sizes[worker]);
                }
            }
        });
        return sizes;
    }

    // One pass serves both strands: a window of the piece starts a forward suffix, and its complement a reversed one.
    private void CountPrefixes(PackedPieces pieces, int piece, long[] sizes)
    {
        var start = pieces.Starts[piece];
        var length = pieces.Lengths[piece];
        var top = (prefix - 1) * Dna.CodeBits;
        var mask = sizes.Length - 1;
        var lag = prefix - 1;
        var forward = 0;
        var reverse = 0;
        var codes = 0UL;
        for (var i = 0; i < length; i++, codes >>= Dna.CodeBits)
        {
            const int Reload = 16;
            codes = i % Reload == 0 ? pieces.Window(start + i) : codes;
            var code = (int)codes & Dna.CodeMask;
            forward = ((forward << Dna.CodeBits) | code) & mask;
            reverse = (reverse >> Dna.CodeBits) | (Dna.Complement(code) << top);
            sizes[reverse]++;
            if (i >= lag)
            {
                sizes[forward]++;
            }
        }

        for (var i = length; i < length + lag; i++)
        {
            forward = (forward << Dna.CodeBits) & mask;
            sizes[forward] += i >= lag ? 1 : 0;
        }
    }
}
