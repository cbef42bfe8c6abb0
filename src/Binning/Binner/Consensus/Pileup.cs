using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Consensus;

/// <summary>
/// The weighted votes of reads on each base of a sequence. Only the votes against it are listed, and those only until
/// no further read can reach them. So it takes 4 bytes a base at any depth.
/// </summary>
internal sealed class Pileup(byte[] sequence)
{
    /// <summary>No vote weighs more.</summary>
    public const int MaxWeight = (1 << WeightBits) - 1;

    /// <summary>An insertion is cut to so many bases. A further round finds the rest.</summary>
    public const int MaxInsertion = 10;

    // A vote is its position, its allele and its weight, in that order. The alleles after the four bases follow;
    // an insertion has a 1 above its bases' codes.
    private const int WeightBits = 8;
    private const int AlleleBits = 24;
    private const int Deletion = Dna.Size;
    private const int Abstention = Deletion + 1;
    private const int InsertionShift = 1;
    private const int FirstInsertion = Dna.Size << InsertionShift;

    private const int MinVotesToSettle = 1 << 14;

    // The weight of all reads over each base.
    private readonly int[] weights = new int[sequence.Length];
    private readonly List<ulong> votes = [];
    private readonly List<byte> consensus = new(sequence.Length);

    // From each of these positions on, the consensus lies so much further right.
    private readonly List<(int Position, int Shift)> shifts = [(int.MinValue, 0)];
    private int settled;

    private int votesToSettle = MinVotesToSettle;

    /// <summary>The settled positions at which votes have changed the sequence, from left to right.</summary>
    public List<int> Changed { get; } = [];

    /// <summary>Adds a read's weight over some bases, whatever it says of them.</summary>
    public void Cover(Interval bases, int weight)
    {
        foreach (ref var sum in weights.AsSpan(Math.Max(settled, bases.Start)..Math.Max(settled, bases.End)))
        {
            sum += weight;
        }
    }

    /// <summary>The same, with a weight for each base from a position on.</summary>
    public void Cover(int start, ReadOnlySpan<byte> own)
    {
        var late = Math.Clamp(settled - start, 0, own.Length);
        var sums = weights.AsSpan((start + late)..(start + own.Length));
        own = own[late..];
        const int Step = sizeof(uint);
        var i = 0;
        for (; i + Step <= own.Length; i += Step)
        {
            var bytes = Vector128.CreateScalarUnsafe(MemoryMarshal.Read<uint>(own[i..])).AsByte();
            var some = sums.Slice(i, Step);
            (Vector128.Create<int>(some) + Vector128.WidenLower(Vector128.WidenLower(bytes)).AsInt32()).CopyTo(some);
        }

        for (; i < own.Length; i++)
        {
            sums[i] += own[i];
        }
    }

    /// <summary>Says that a read which covers a base has another letter there, or none.</summary>
    public void Replace(int position, byte? letter, int weight) =>
        Add(
            position,
            letter switch
            {
                null => Deletion,
                Dna.Unknown => Abstention,
                { } other => Dna.CodeOf(other),
            },
            weight
        );

    /// <summary>Says that it has more letters before a base.</summary>
    public void Insert(int position, ReadOnlySpan<byte> letters, int weight)
    {
        var codes = 1;
        foreach (var letter in letters[..Math.Min(MaxInsertion, letters.Length)])
        {
            codes = (codes << Dna.CodeBits) | Dna.CodeOf(letter);
        }

        Add(position, codes << InsertionShift, weight);
    }

    /// <summary>Says that no more votes will come before a position.</summary>
    public void Pass(int position)
    {
        if (votes.Count >= votesToSettle)
        {
            Settle(Math.Clamp(position, settled, sequence.Length));
            votesToSettle = Math.Max(MinVotesToSettle, 2 * votes.Count);
        }
    }

    /// <summary>The winners of all votes. An N stands where a base is not known.</summary>
    public byte[] Finish()
    {
        Settle(sequence.Length);
        return [.. consensus];
    }

    /// <summary>Where a position of the sequence lies in the finished consensus.</summary>
    public int Moved(int position) =>
        shifts.Count == 1 ? position : position + ShiftAt(position);

    private static int PositionOf(ulong vote) => (int)(vote >> (AlleleBits + WeightBits));

    private static int AlleleOf(ulong vote) => (int)(vote >> WeightBits) & ((1 << AlleleBits) - 1);

    private int ShiftAt(int position) =>
        shifts[BinarySearch.FirstFailing(shifts.Count, i => shifts[i].Position <= position) - 1].Shift;

    private void Add(int position, int allele, int weight)
    {
        if (position >= settled)
        {
            votes.Add(((((ulong)position << AlleleBits) | (uint)allele) << WeightBits) | (uint)weight);
        }
    }

    private void Settle(int end)
    {
        votes.Sort();
        var pending = CollectionsMarshal.AsSpan(votes);
        var next = 0;
        while (settled < end)
        {
            var first = next;
            for (; next < pending.Length && PositionOf(pending[next]) == settled; next++) { }

            if (next == first)
            {
                Copy(Math.Min(end, next < pending.Length ? PositionOf(pending[next]) : end));
            }
            else
            {
                Decide(
                    pending[first..next],
                    weights[settled],
                    Math.Min(weights[settled], settled > 0 ? weights[settled - 1] : 0)
                );
                settled++;
            }
        }

        votes.RemoveRange(0, next);
    }

    /// <summary>Settles the bases up to a position, against which no read has voted.</summary>
    private void Copy(int end)
    {
        consensus.AddRange(sequence.AsSpan(settled..end));
        var letters = CollectionsMarshal.AsSpan(consensus)[^(end - settled)..];
        for (var i = weights.AsSpan(settled..end).IndexOf(0); i >= 0 && i < letters.Length; i++)
        {
            letters[i] = weights[settled + i] > 0 ? letters[i] : Dna.Unknown;
        }

        settled = end;
    }

    /// <summary>Spells what wins before the next base and in its place. The sequence wins a tie.</summary>
    private void Decide(ReadOnlySpan<ulong> column, int weight, int weightAcross)
    {
        var (forSequence, forInsertions, abstaining) = (weight, 0, 0);
        (int Allele, int Weight) replacement = default, insertion = default;
        for (var i = 0; i < column.Length;)
        {
            var tally = (Allele: AlleleOf(column[i]), Weight: 0);
            for (; i < column.Length && AlleleOf(column[i]) == tally.Allele; i++)
            {
                tally.Weight += (int)column[i] & MaxWeight;
            }

            if (tally.Allele >= FirstInsertion)
            {
                forInsertions += tally.Weight;
                insertion = tally.Weight > insertion.Weight ? tally : insertion;
            }
            else
            {
                forSequence -= tally.Weight;
                abstaining += tally.Allele == Abstention ? tally.Weight : 0;
                replacement = tally.Allele != Abstention && tally.Weight > replacement.Weight ? tally : replacement;
            }
        }

        var before = consensus.Count;
        if (2 * forInsertions > weightAcross)
        {
            for (var codes = insertion.Allele >> InsertionShift; codes > 1; codes >>= Dna.CodeBits)
            {
                consensus.Insert(before, Dna.LetterOf(codes & Dna.CodeMask));
            }
        }

        if (weight <= abstaining || replacement.Weight <= forSequence)
        {
            consensus.Add(weight > abstaining ? sequence[settled] : Dna.Unknown);
        }
        else if (replacement.Allele != Deletion)
        {
            consensus.Add(Dna.LetterOf(replacement.Allele));
        }

        if (consensus.Count != before + 1 || consensus[^1] != sequence[settled])
        {
            Changed.Add(settled);
        }

        if (consensus.Count != before + 1)
        {
            shifts.Add((settled + 1, consensus.Count - settled - 1));
        }
    }
}
