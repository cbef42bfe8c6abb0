using System.Numerics;
using System.Runtime.CompilerServices;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Kmers;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Artefacts;

/// <summary>
/// The reads' bases, with a mask over those that say nothing of the species: adapters, what follows them, and
/// low-complexity repeats. The mask takes one bit a base.
/// </summary>
internal sealed class CleanReads
{
    // A unit of up to four bases repeated over this many comes up by chance once in 10⁸ positions.
    private const int LongestUnit = 4;
    private const int RepeatBases = 18;

    // Where a read ends inside an adapter's first k-mer, this much of it is enough to tell.
    private const int ShortestAdapterStart = KmerSet.PrefixBases;

    // In a read with more than this left, an adapter marks a join of two molecules, and what
    // follows it is genome again.
    private const int LongestTail = 300;

    private readonly BitVector masked;
    private readonly BitVector maskedPieces;

    public CleanReads(
        ReadCatalog catalog,
        PackedPieces pieces,
        AdapterSet adapters,
        int k,
        DisposalScope scope,
        RunContext run
    )
    {
        Catalog = catalog;
        Pieces = pieces;
        masked = BitVector.Allocate(pieces.Positions, scope);
        maskedPieces = BitVector.Allocate(pieces.Count, scope);
        var kmers = new KmerSet(adapters.Kmers.Select(kmer => kmer.Codes), k);
        var starts = Array.FindAll(adapters.Kmers, kmer => kmer.Offset == 0);
        run.ForEach(pieces.Count, piece =>
        {
            if (piece % RunContext.ItemsPerTask == 0)
            {
                run.Report("masking reads", piece, pieces.Count);
            }

            MaskAdapters(piece, kmers, adapters.Kmers, starts, k);
            var start = pieces.Starts[piece];
            var end = pieces.Starts[piece] + pieces.Lengths[piece];
            MaskLowComplexity(start, end);
            if (Skip(start, end, 0) < end)
            {
                maskedPieces.Set(piece);
            }
        });
    }

    public ReadCatalog Catalog { get; }

    public PackedPieces Pieces { get; }

    public bool HasMask(int piece) => maskedPieces[piece];

    /// <summary>A piece's length up to its last base that is not masked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int TrimmedLength(int piece)
    {
        var length = Pieces.Lengths[piece];
        while (HasMask(piece) && length > 0 && masked[Pieces.Starts[piece] + length - 1])
        {
            length--;
        }

        return length;
    }

    /// <summary>Each read's length up to its last base that is neither masked nor an N.</summary>
    public int[] TrimmedLengths()
    {
        var lengths = new int[Catalog.Count];
        foreach (var (piece, read) in Catalog.PieceReads.Index())
        {
            var length = TrimmedLength(piece);
            lengths[read] = length > 0 ? Catalog.PieceOffsets[piece] + length : lengths[read];
        }

        return lengths;
    }

    /// <summary>Whether none of up to 64 bases is masked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsClean(long position, int length) => (masked.Window(position) & Word.Lowest(length)) == 0;

    /// <summary>Counts each k-mer that has no masked base, in a range of a piece.</summary>
    public void CountKmers(int piece, int offset, int length, CanonicalKmers kmers, Span<float> counts)
    {
        var first = Pieces.Starts[piece] + offset;
        var last = first + length;
        for (long start = first, end; start < last; start = Skip(end, last, ulong.MaxValue))
        {
            for (end = Skip(start, last, 0); start + kmers.Length <= end; start++)
            {
                counts[kmers.NumberOf(Pieces.Window(start))]++;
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

    private void MaskAdapters(int piece, KmerSet kmers, AdapterKmer[] all, AdapterKmer[] starts, int k)
    {
        var start = Pieces.Starts[piece];
        var length = Pieces.Lengths[piece];
        for (var hit = kmers.Next(Pieces, piece, 0); hit.Number >= 0; hit = kmers.Next(Pieces, piece, hit.Offset + 1))
        {
            var isTail = length - hit.Offset <= LongestTail;

            // An error may have hidden the k-mers before this one.
            masked.SetRange(
                start + Math.Max(0, hit.Offset - all[hit.Number].Offset),
                start + (isTail ? length : hit.Offset + k)
            );
            if (isTail)
            {
                return;
            }
        }

        for (var part = Math.Min(k - 1, length); part >= ShortestAdapterStart; part--)
        {
            var tail = Pieces.Window(start + length - part);
            if (kmers.MayStartWith(tail) && StartsAny(starts, tail, part))
            {
                masked.SetRange(start + length - part, start + length);
            }
        }
    }

    private static bool StartsAny(AdapterKmer[] adapters, ulong codes, int bases)
    {
        foreach (var adapter in adapters)
        {
            if (((codes ^ adapter.Codes) & Dna.KmerMask(bases)) == 0)
            {
                return true;
            }
        }

        return false;
    }

    private void MaskLowComplexity(long start, long end)
    {
        for (var position = start; position + RepeatBases <= end; position++)
        {
            // Units of one and two bases repeat at four as well.
            var codes = Pieces.Window(position);
            if (Repeats(codes, LongestUnit) || Repeats(codes, LongestUnit - 1))
            {
                masked.SetRange(position, position + RepeatBases);
            }
        }

        static bool Repeats(ulong codes, int unit) =>
            ((codes ^ (codes >> (unit * Dna.CodeBits))) & Dna.KmerMask(RepeatBases - unit)) == 0;
    }
}
