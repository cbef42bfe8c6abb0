using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Bwtbin.Index.Reads;

/// <summary>A run of one letter that is not a base.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Gap(int Read, int Offset, int Length, int Letter);

/// <summary>
/// What the BWT does not say about the reads: their lengths, mates and gaps.
/// Gaps cut a read into pieces, none of them empty.
/// </summary>
internal sealed class ReadCatalog(int[] lengths, bool[] startsPair, Gap[] gaps, int pieceCount)
{
    private readonly Lazy<(int[] Reads, int[] Lengths, int[] Offsets)> pieces = new(() =>
        CutIntoPieces(lengths, gaps, pieceCount)
    );

    public int Count => lengths.Length;

    public int[] Lengths => lengths;

    /// <summary>Whether each read's mate is the next read.</summary>
    public bool[] StartsPair => startsPair;

    /// <summary>In order of read and offset.</summary>
    public Gap[] Gaps => gaps;

    /// <summary>The read of each piece, ascending.</summary>
    public int[] PieceReads => pieces.Value.Reads;

    public int[] PieceLengths => pieces.Value.Lengths;

    /// <summary>Where each piece starts in its read.</summary>
    public int[] PieceOffsets => pieces.Value.Offsets;

    public static long BytesFor(IndexSummary index) =>
        ((sizeof(int) + sizeof(bool)) * (long)index.Reads)
        + (index.SampleOfReads is null ? 0 : (long)sizeof(int) * index.Reads)
        + (3L * sizeof(int) * index.Pieces)
        + ((long)Unsafe.SizeOf<Gap>() * index.Gaps);

    /// <summary>The mate of a read, or the read itself if it has none.</summary>
    public int MateOf(int read) =>
        startsPair[read] ? read + 1
        : read > 0 && startsPair[read - 1] ? read - 1
        : read;

    /// <summary>The first piece of this read or a later one.</summary>
    public int FirstPieceFrom(int read) => BinarySearch.FirstFailing(pieceCount, piece => PieceReads[piece] < read);

    public ReadOnlySpan<Gap> GapsOf(int read)
    {
        var first = BinarySearch.FirstFailing(gaps.Length, gap => gaps[gap].Read < read);
        return gaps.AsSpan(first..BinarySearch.FirstFailing(gaps.Length, gap => gaps[gap].Read <= read));
    }

    /// <summary>The positions at which a k-mer starts, on one strand.</summary>
    public long KmerPositions(int k) => PieceLengths.Sum(length => Math.Max(0L, length - k + 1L));

    /// <summary>The same in one read.</summary>
    public int KmerPositionsOf(int read, int k)
    {
        var positions = 0;
        for (var piece = FirstPieceFrom(read); piece < pieceCount && PieceReads[piece] == read; piece++)
        {
            positions += Math.Max(0, PieceLengths[piece] - k + 1);
        }

        return positions;
    }

    private static (int[] Reads, int[] Lengths, int[] Offsets) CutIntoPieces(int[] lengths, Gap[] gaps, int count)
    {
        var reads = new int[count];
        var pieceLengths = new int[count];
        var offsets = new int[count];
        var piece = 0;
        var gap = 0;
        for (var read = 0; read < lengths.Length; read++)
        {
            var start = 0;
            for (; gap < gaps.Length && gaps[gap].Read == read; gap++)
            {
                Add(read, start, gaps[gap].Offset);
                start = gaps[gap].Offset + gaps[gap].Length;
            }

            Add(read, start, lengths[read]);
        }

        return (reads, pieceLengths, offsets);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        void Add(int read, int start, int end)
        {
            if (end > start)
            {
                reads[piece] = read;
                offsets[piece] = start;
                pieceLengths[piece++] = end - start;
            }
        }
    }
}
