using System.IO.Hashing;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;

namespace Bwtbin.ProteinCluster.Sequences;

/// <summary>
/// The distinct sequences of a set, as codes, numbered from the longest or the most abundant down. Ties go by
/// content, and a gene is held on its smaller strand, so nothing that follows can depend on the order or the
/// strands of the input.
/// </summary>
internal sealed class Database
{
    private readonly Region<byte> codes;
    private readonly (long Start, int Length)[] places;

    public Database(SequenceSet set, ClusterOptions options, DisposalScope scope, RunContext run)
    {
        Residues = Residues.Of(options.Type ?? set.GuessType());
        TypeDetector.ReportStrays(set, Residues.Type, run);
        var records = new (long Start, int Length, ulong Hash)[set.Count];
        long size = 0;
        for (var record = 0; record < set.Count; size += set.LettersOf(record++).Length)
        {
            records[record].Start = size;
        }

        var all = codes = scope.Allocate<byte>(size);
        IsReversed = new bool[set.Count];
        run.ForEach(set.Count, record =>
        {
            var space = all.Slice(records[record].Start, set.LettersOf(record).Length).Span;
            var own = space[..Residues.Encode(set.LettersOf(record), space)];
            IsReversed[record] = Residues.HasStrands && TurnToSmallerStrand(own);
            records[record].Length = own.Length;
            records[record].Hash = XxHash3.HashToUInt64(own);
        });

        var order = Enumerable.Range(0, set.Count).ToArray();
        var keys = Array.ConvertAll(records, record =>
            ((ulong)(int.MaxValue - record.Length) << Word.HalfSize) | (record.Hash >> Word.HalfSize)
        );
        Runs.Sort(keys, order, Compare);
        OfRecord = new int[set.Count];
        var distinct = new List<(long, int)>();
        foreach (var (place, record) in order.Index())
        {
            if (place == 0 || Compare(order[place - 1], record) != 0)
            {
                distinct.Add((records[record].Start, records[record].Length));
                TotalLength += records[record].Length;
            }

            OfRecord[record] = distinct.Count - 1;
        }

        places = options.ByAbundance ? RenumberByAbundance(set, distinct) : [.. distinct];

        int Compare(int one, int other)
        {
            var (first, second) = (records[one], records[other]);
            var sign = (-first.Length, first.Hash).CompareTo((-second.Length, second.Hash));
            return sign != 0
                ? sign
                : all.Slice(first.Start, first.Length)
                    .Span.SequenceCompareTo(all.Slice(second.Start, second.Length).Span);
        }
    }

    public Residues Residues { get; }

    public int Count => places.Length;

    public long TotalLength { get; }

    /// <summary>The sequence of each record.</summary>
    public int[] OfRecord { get; }

    /// <summary>Whether each record is the reverse complement of its sequence.</summary>
    public bool[] IsReversed { get; }

    public ReadOnlySpan<byte> this[int sequence] => codes.Slice(places[sequence].Start, places[sequence].Length).Span;

    public int LengthOf(int sequence) => places[sequence].Length;

    /// <summary>Evenly spaced sequences, enough to know the composition of all.</summary>
    public IEnumerable<byte[]> Sample()
    {
        const int MaxSequences = 10_000;
        for (var sequence = 0; sequence < Count; sequence += (Count / MaxSequences) + 1)
        {
            yield return this[sequence].ToArray();
        }
    }

    public void Prefetch(int sequence)
    {
        const int MaxBytes = 8 * Pages.CacheLine;
        for (
            var (offset, length) = (0, Math.Min(MaxBytes, places[sequence].Length));
            offset < length;
            offset += Pages.CacheLine
        )
        {
            codes.Prefetch(places[sequence].Start + offset);
        }
    }

    public byte[] Strand(int sequence, bool isReversed)
    {
        var copy = this[sequence].ToArray();
        if (isReversed)
        {
            Residues.ReverseComplement(copy);
        }

        return copy;
    }

    private (long, int)[] RenumberByAbundance(SequenceSet set, List<(long, int)> byLength)
    {
        var sizes = new long[byLength.Count];
        for (var record = 0; record < set.Count; record++)
        {
            sizes[OfRecord[record]] += Abundance.Of(set.HeaderOf(record));
        }

        var order = Enumerable.Range(0, sizes.Length).OrderByDescending(sequence => sizes[sequence]).ToArray();
        var numbers = new int[order.Length];
        foreach (var (number, sequence) in order.Index())
        {
            numbers[sequence] = number;
        }

        foreach (ref var sequence in OfRecord.AsSpan())
        {
            sequence = numbers[sequence];
        }

        return Array.ConvertAll(order, sequence => byLength[sequence]);
    }

    private static bool TurnToSmallerStrand(Span<byte> codes)
    {
        var other = codes.ToArray();
        Residues.ReverseComplement(other);
        var isSmaller = other.AsSpan().SequenceCompareTo(codes) < 0;
        if (isSmaller)
        {
            other.CopyTo(codes);
        }

        return isSmaller;
    }
}
