using System.Numerics;
using System.Runtime.CompilerServices;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Kmers;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Sequences;

/// <summary>One bit for each base of some pieces, set where that says nothing of the species.</summary>
internal sealed class BaseMask(PackedPieces pieces, DisposalScope scope)
{
    // A unit of up to four bases repeated over this many comes up by chance once in 10⁸ positions.
    private const int LongestUnit = 4;
    private const int RepeatBases = 18;
    private const int Stride = 9;

    private readonly BitVector masked = BitVector.Allocate(pieces.Positions, scope);

    public bool this[long position] => masked[position];

    /// <summary>Any number of threads may mask at once.</summary>
    public void Mask(long start, long end) => masked.SetRange(start, end);

    public void MaskLowComplexity(int piece)
    {
        var end = pieces.EndOf(piece);
        for (var position = pieces.Starts[piece]; position + RepeatBases <= end; position++)
        {
            // Any repeat that starts within a stride from here holds these bases.
            if (!Repeats(pieces.Window(position + Stride - 1), RepeatBases - Stride + 1))
            {
                position += Stride - 1;
            }
            else if (Repeats(pieces.Window(position), RepeatBases))
            {
                Mask(position, position + RepeatBases);
            }
        }

        // Units of one and two bases repeat at four as well.
        static bool Repeats(ulong codes, int bases) =>
            HasUnit(codes, LongestUnit, bases) || HasUnit(codes, LongestUnit - 1, bases);

        static bool HasUnit(ulong codes, int unit, int bases) =>
            ((codes ^ (codes >> (unit * Dna.CodeBits))) & Dna.KmerMask(bases - unit)) == 0;
    }

    public bool MasksAnyOf(int piece) => Skip(pieces.Starts[piece], pieces.EndOf(piece), 0) < pieces.EndOf(piece);

    /// <summary>Whether none of up to 64 bases is masked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsClean(long position, int length) => (masked.Window(position) & Word.Lowest(length)) == 0;

    /// <summary>Counts each k-mer that has no masked base, in a range of a piece.</summary>
    public void CountKmers(int piece, int offset, int length, CanonicalKmers kmers, Span<float> counts)
    {
        var first = pieces.Starts[piece] + offset;
        var last = first + length;
        for (long start = first, end; start < last; start = Skip(end, last, ulong.MaxValue))
        {
            for (end = Skip(start, last, 0); start + kmers.Length <= end; start++)
            {
                counts[kmers.NumberOf(pieces.Window(start))]++;
            }
        }
    }

    /// <summary>
    /// The first position before <paramref name="end"/> whose bit of the mask differs from <paramref name="bits"/>.
    /// </summary>
    private long Skip(long position, long end, ulong bits)
    {
        for (var run = Word.Size; run == Word.Size && position < end; position += run)
        {
            run = BitOperations.TrailingZeroCount(masked.Window(position) ^ bits);
        }

        return Math.Min(position, end);
    }
}
