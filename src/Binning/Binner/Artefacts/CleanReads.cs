using System.Runtime.CompilerServices;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Artefacts;

/// <summary>
/// The reads' bases, with a mask over those of short reads that say nothing of the species: adapters, what follows
/// them, poor ends, and low-complexity repeats. The mask takes one bit a base.
/// </summary>
internal sealed class CleanReads
{
    // Where a read ends inside an adapter's first k-mer, this much of it is enough to tell.
    private const int ShortestAdapterStart = KmerSet.PrefixBases;

    private readonly double[] excessOfLevel =
    [
        .. Qualities.Phred.ToArray().Select(phred => Math.Pow(10, -phred / 10.0) - Tuning.Reads.MaxErrorsOfEnd),
    ];

    private readonly BaseMask masked;
    private readonly BitVector maskedPieces;

    public CleanReads(
        ReadIndex index,
        ReadKinds kinds,
        PackedPieces pieces,
        AdapterSet adapters,
        int k,
        DisposalScope scope,
        RunContext run
    )
    {
        Catalog = kinds.Catalog;
        Pieces = pieces;
        Qualities = kinds.HasShort ? Qualities.Of(index, pieces, scope) : null;
        masked = new BaseMask(pieces, scope);
        maskedPieces = BitVector.Allocate(pieces.Count, scope);
        var kmers = new KmerSet(adapters.Kmers.Select(kmer => kmer.Codes), k);
        var starts = Array.FindAll(adapters.Kmers, kmer => kmer.Offset == 0);
        run.ForEach(pieces.Count, piece =>
        {
            if (piece % RunContext.ItemsPerTask == 0)
            {
                run.Report("masking reads", piece, pieces.Count);
            }

            if (kinds.IsLong(Catalog.PieceReads[piece]))
            {
                return;
            }

            MaskAdapters(piece, kmers, adapters.Kmers, starts, k);
            MaskPoorEnd(piece);
            masked.MaskLowComplexity(piece);
            if (masked.MasksAnyOf(piece))
            {
                maskedPieces.Set(piece);
            }
        });
    }

    public ReadCatalog Catalog { get; }

    public PackedPieces Pieces { get; }

    public Qualities? Qualities { get; }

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
    public bool IsClean(long position, int length) => masked.IsClean(position, length);

    private void MaskPoorEnd(int piece)
    {
        var first = Pieces.Starts[piece] + Math.Max(0, Tuning.Reads.MinUncutBases - Catalog.PieceOffsets[piece]);
        var end = Pieces.EndOf(piece);
        var (excess, worst, cut) = (0.0, Tuning.Reads.MinErrorsToCut, end);
        for (
            var position = end - 1;
            Qualities is not null && position >= first && excess > -Tuning.Reads.MinErrorsToCut;
            position--
        )
        {
            excess += excessOfLevel[Qualities[position]];
            (worst, cut) = excess > worst ? (excess, position) : (worst, cut);
        }

        if (cut < end)
        {
            masked.Mask(cut, end);
        }
    }

    private void MaskAdapters(int piece, KmerSet kmers, AdapterKmer[] all, AdapterKmer[] starts, int k)
    {
        var start = Pieces.Starts[piece];
        var length = Pieces.Lengths[piece];
        for (var hit = kmers.Next(Pieces, piece, 0); hit.Number >= 0; hit = kmers.Next(Pieces, piece, hit.Offset + 1))
        {
            var isTail = length - hit.Offset <= Tuning.Reads.LongestTail;

            // An error may have hidden the k-mers before this one.
            masked.Mask(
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
                masked.Mask(start + length - part, start + length);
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
}
