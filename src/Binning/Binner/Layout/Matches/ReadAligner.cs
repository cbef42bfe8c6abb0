using System.Runtime.CompilerServices;
using Bwtbin.Binning.Artefacts;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Layout;

/// <summary>A suffix of the BWT: the number of its string, and its bases.</summary>
internal readonly record struct Suffix(int Text, int Length);

/// <summary>Aligns two reads outwards from a k-mer that they share, within the bases that are not masked.</summary>
internal sealed class ReadAligner(CleanReads reads, int k)
{
    // An error near the end of a read, or the start of an adapter that is too short to mask, leaves this much over.
    private const int MaxOverhang = 8;

    private const int MaxReach = ReadMatch.MaxLength / 2;

    private readonly PackedPieces pieces = reads.Pieces;

    public ReadCatalog Catalog => reads.Catalog;

    /// <summary>By read, whether it has its place already, and is aligned with no other. It may be empty.</summary>
    public bool[] IsPlaced { get; init; } = [];

    /// <summary>Starts loading where a suffix's piece lies.</summary>
    public void PrefetchPlace(Suffix suffix)
    {
        var piece = StringNumber.PieceOf(suffix.Text);
        pieces.PrefetchEndOf(piece);
        reads.Catalog.PieceReads.Prefetch(piece);
        reads.Catalog.PieceOffsets.Prefetch(piece);
    }

    /// <summary>Starts loading its bases, once their place has had time to load.</summary>
    public void PrefetchBases(Suffix suffix)
    {
        var piece = StringNumber.PieceOf(suffix.Text);
        pieces.Prefetch(pieces.Starts[piece]);
        pieces.Prefetch(pieces.EndOf(piece));
    }

    /// <summary>
    /// The match of two suffixes that start with one k-mer; null if it is masked, or lies in one read.
    /// </summary>
    public ReadMatch? Align(Suffix one, Suffix other)
    {
        if (AnchorOf(one) is not { } first || AnchorOf(other) is not { } second)
        {
            return null;
        }

        var ahead = GreedyExtension.Of(first.Ahead, second.Ahead);
        var behind = GreedyExtension.Of(first.Behind, second.Behind);
        var firstStart = first.StartOf(ahead.First, behind.First);
        var secondStart = second.StartOf(ahead.Second, behind.Second);
        if (firstStart.Read == secondStart.Read || Math.Max(firstStart.Start, secondStart.Start) > ReadMatch.MaxStart)
        {
            return null;
        }

        var overhang = Math.Max(
            Math.Min(first.BasesAhead - ahead.First, second.BasesAhead - ahead.Second),
            Math.Min(first.BasesBehind - behind.First, second.BasesBehind - behind.Second)
        );
        return new ReadMatch(
            firstStart,
            secondStart,
            Math.Min(ahead.First + behind.First, ahead.Second + behind.Second),
            ahead.Differences + behind.Differences,
            isOpposite: first.IsForward != second.IsForward,
            isOverlap: overhang <= MaxOverhang
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Anchor? AnchorOf(Suffix suffix)
    {
        var piece = StringNumber.PieceOf(suffix.Text);
        var isForward = StringNumber.IsForward(suffix.Text);
        var start = pieces.Starts[piece];
        var offset = isForward ? pieces.Lengths[piece] - suffix.Length : suffix.Length;
        if (
            (IsPlaced.Length > 0 && IsPlaced[reads.Catalog.PieceReads[piece]])
            || (reads.HasMask(piece) && !reads.IsClean(start + offset - (isForward ? 0 : k), k))
        )
        {
            return null;
        }

        var toRight = reads.TrimmedLength(piece) - offset;
        return new Anchor(reads, piece, offset, isForward, isForward ? toRight : offset, isForward ? offset : toRight);
    }

    /// <summary>The boundary in a piece at which a suffix starts, and the bases on either side of it.</summary>
    private readonly record struct Anchor(
        CleanReads Reads,
        int Piece,
        int Offset,
        bool IsForward,
        int BasesAhead,
        int BasesBehind
    )
    {
        public Strand Ahead => StrandOf(BasesAhead, isReverse: !IsForward);

        public Strand Behind => StrandOf(BasesBehind, isReverse: IsForward);

        public (int Read, int Start) StartOf(int ahead, int behind) =>
            (
                Reads.Catalog.PieceReads[Piece],
                Reads.Catalog.PieceOffsets[Piece] + Offset - (IsForward ? behind : ahead)
            );

        private Strand StrandOf(int bases, bool isReverse) =>
            new(Reads.Pieces, Reads.Pieces.Starts[Piece] + Offset, Math.Min(MaxReach, bases), isReverse);
    }
}
