using System.Runtime.CompilerServices;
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

    private const int ShortestPrefix = 2;
    private const int LongestPrefix = 14;
    private const int MaxPiecesPerTask = 1 << 14;
    private const int MinTasks = 64;
    private const int WordsPerCacheLine = 4;

    // Each thread that counts the prefixes has a table of them all.
    private const long MaxCountersOfThreads = 1 << 21;

    // A bucket's counts, its start, its spare words and its last, and its share of the tables that fill and empty it.
    private const int BytesPerBucket = 104;

    private readonly DisposalScope scope = new();
    private readonly int prefix;
    private readonly Region<long> firstWords;
    private readonly Region<long> baseCounts;
    private readonly NativeArray<BaseWord> words;

    /// <param name="pieces">The strings, on both strands.</param>
    /// <param name="longest">Longer ones are left out.</param>
    /// <param name="prefix">About how many bases say which bucket a row is in.</param>
    /// <param name="run">How to run.</param>
    public Buckets(PackedPieces pieces, int longest, int prefix, RunContext run)
    {
        (var strings, FinalRows) = SizeOf(pieces, longest);
        this.prefix = Math.Clamp(prefix, ShortestPrefix, LongestPrefix);
        Groups = 1 << ((this.prefix - 1) * Dna.CodeBits);
        using var scratch = new DisposalScope();
        using var own = new DisposalScope();
        var sizes = CountPrefixes(pieces, longest, scratch, run);
        firstWords = own.Allocate<long>(Count + 1);
        for (var bucket = 0; bucket < Count; bucket++)
        {
            var rows = bucket == OfSeparators ? strings : 0;
            for (var i = 0; i < sizes.Length && bucket != OfSeparators; i++)
            {
                rows += sizes[i][bucket - 1];
            }

            firstWords[bucket + 1] = firstWords[bucket] + Word.CountFor(rows) + BucketInserter.SpareWords;
        }

        baseCounts = own.Allocate<long>((long)Count * Dna.Size);
        words = own.Add(new NativeArray<BaseWord>(firstWords[Count]));
        scope.Add(own.Transfer());
    }

    public long FinalRows { get; }

    public int Groups { get; }

    public int Count => 1 + (Groups * Dna.Size);

    /// <summary>The strings that some pieces give, and their rows.</summary>
    public static (long Strings, long Rows) SizeOf(PackedPieces pieces, int longest)
    {
        long strings = 0;
        long rows = 0;
        foreach (var length in pieces.Lengths)
        {
            strings += length <= longest ? 2 : 0;
            rows += length <= longest ? 2 * (length + 1L) : 0;
        }

        return (strings, rows);
    }

    public static long BytesFor(long rows, int prefix) =>
        (rows / PackedPieces.BasesPerByte)
        + ((long)BytesPerBucket << (Math.Clamp(prefix, ShortestPrefix, LongestPrefix) * Dna.CodeBits));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int GroupOf(int bucket) => Math.Max(0, bucket - 1) >> Dna.CodeBits;

    public static (int First, int End) Of(int group) =>
        (group == 0 ? OfSeparators : 1 + (group * Dna.Size), 1 + ((group + 1) * Dna.Size));

    /// <summary>The bucket that a group's suffixes fall into once a base is put before them.</summary>
    public int After(int code, int group) => 1 + (code * Groups) + group;

    public Region<BaseWord> Bases(int bucket) =>
        words.Items.Slice(firstWords[bucket], firstWords[bucket + 1] - firstWords[bucket]);

    public Span<long> BaseCounts(int bucket) => baseCounts.Slice((long)bucket * Dna.Size, Dna.Size).Span;

    /// <summary>About how many words it moves to fill the buckets in some columns, with few bases in each.</summary>
    public double WordsMoved(int columns)
    {
        double moved = 0;
        for (var bucket = 0; bucket < Count; bucket++)
        {
            var size = Bases(bucket).Length - BucketInserter.SpareWords;
            moved += Math.Min(columns, size * Word.Size) * (size / 2.0);
        }

        return moved;
    }

    /// <summary>Starts loading the counts of a bucket's group, and where its bases lie.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PrefetchCounts(int bucket)
    {
        firstWords.Prefetch(bucket);
        baseCounts.Prefetch((bucket - 3L) * Dna.Size);
        baseCounts.Prefetch((bucket - 1L) * Dna.Size);
        baseCounts.Prefetch((long)bucket * Dna.Size);
    }

    /// <summary>Starts loading its bases from a row on, once their place has had time to load.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PrefetchBases(int bucket, long row)
    {
        var (all, counts, own) = (words.Items, baseCounts, (long)bucket * Dna.Size);
        var rows = counts[own] + counts[own + 1] + counts[own + 2] + counts[own + 3];
        var (word, last) = (firstWords[bucket] + (row >> Word.Shift), firstWords[bucket] + (rows >> Word.Shift));
        all.Prefetch(word);
        all.Prefetch(Math.Min(last, word + WordsPerCacheLine));
        all.Prefetch(Math.Min(last, word + (2 * WordsPerCacheLine)));
        all.Prefetch(last);
    }

    /// <summary>The count of a base in the earlier buckets of a bucket's group.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long CountBefore(int bucket, int code)
    {
        var (counts, own) = (baseCounts, ((long)bucket * Dna.Size) + code);
        if (bucket <= Dna.Size)
        {
            long count = 0;
            for (long earlier = code; earlier < own; earlier += Dna.Size)
            {
                count += counts[earlier];
            }

            return count;
        }

        // Which bucket of its group this is cannot be foreseen, so it takes no branch.
        long place = (bucket - 1) & Dna.CodeMask;
        return (counts[own - Dna.Size] & (-place >> 63))
            + (counts[own - (2 * Dna.Size)] & ((1 - place) >> 63))
            + (counts[own - (3 * Dna.Size)] & ((2 - place) >> 63));
    }

    /// <summary>Inserts one base at a row of a bucket, and returns its rank in the bucket's group.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Insert(int bucket, long row, int code)
    {
        var (all, counts, own) = (words.Items, baseCounts, (long)bucket * Dna.Size);
        var rows = counts[own] + counts[own + 1] + counts[own + 2] + counts[own + 3];
        var (word, last) = (firstWords[bucket] + (row >> Word.Shift), firstWords[bucket] + (rows >> Word.Shift));
        var old = all[word];
        var later = Word.Ones(old.Matches(code)) - all[word].Insert(code, row);
        while (word < last)
        {
            var carried = old;
            old = all[++word];
            later += Word.Ones(old.Matches(code));
            all[word] = new BaseWord((old.Low << 1) | (carried.Low >> 63), (old.High << 1) | (carried.High >> 63));
        }

        // The places past the last row are no bases.
        later -= Word.Ones(old.Matches(code) & ~Word.Below(rows));
        return CountBefore(bucket, code) + counts[own + code]++ - later;
    }

    /// <summary>Gives back the memory from the start of one bucket up to a row of the same or a later one.</summary>
    public void Discard(int first, int last, long row) =>
        words.Discard(firstWords[first], firstWords[last] + (row >> Word.Shift));

    public void Dispose() => scope.Dispose();

    private Region<long>[] CountPrefixes(PackedPieces pieces, int longest, DisposalScope scratch, RunContext run)
    {
        run = run with { Threads = (int)Math.Clamp(MaxCountersOfThreads / (Count - 1), 1, run.Threads) };
        var sizes = Enumerable.Range(0, run.Threads).Select(_ => scratch.Allocate<long>(Count - 1)).ToArray();
        var perTask = Math.Min(MaxPiecesPerTask, 1 + (pieces.Count / MinTasks));
        run.For((pieces.Count + perTask - 1) / perTask, (worker, task) =>
        {
            for (var piece = task * perTask; piece < Math.Min(pieces.Count, (task + 1L) * perTask); piece++)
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
    private void CountPrefixes(PackedPieces pieces, int piece, Region<long> sizes)
    {
        var start = pieces.Starts[piece];
        var length = pieces.Lengths[piece];
        var top = (prefix - 1) * Dna.CodeBits;
        var mask = (int)sizes.Length - 1;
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
