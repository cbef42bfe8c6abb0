using System.Runtime.InteropServices;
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

    // The weight of all reads over a base, less that over the base before.
    private readonly int[] changes = new int[sequence.Length + 1];
    private readonly List<ulong> votes = [];
    private readonly List<byte> consensus = new(sequence.Length);

    // From each of these positions on, the consensus lies so much further right.
    private readonly List<(int Position, int Shift)> shifts = [(int.MinValue, 0)];
    private int settled;
    private int lastWeight;
    private int votesToSettle = MinVotesToSettle;

    /// <summary>Adds a read's weight over some bases, whatever it says of them.</summary>
    public void Cover(Interval bases, int weight)
    {
        changes[Math.Max(settled, bases.Start)] += weight;
        changes[Math.Max(settled, bases.End)] -= weight;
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
        for (; settled < end; settled++)
        {
            var weight = lastWeight + changes[settled];
            var first = next;
            for (; next < pending.Length && PositionOf(pending[next]) == settled; next++) { }

            if (next == first)
            {
                consensus.Add(weight > 0 ? sequence[settled] : Dna.Unknown);
            }
            else
            {
                Decide(pending[first..next], weight, Math.Min(weight, lastWeight));
            }

            lastWeight = weight;
        }

        votes.RemoveRange(0, next);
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

        if (consensus.Count != before + 1)
        {
            shifts.Add((settled + 1, consensus.Count - settled - 1));
        }
    }
}
