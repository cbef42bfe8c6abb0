using Bwtbin.Index.Format;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Index.Reads;

/// <summary>
/// The qualities of short reads, in four levels from 0 for the best. They are packed as the pieces' bases are, so one
/// position finds both. A base whose quality is not known has level 0.
/// </summary>
internal sealed class Qualities
{
    /// <summary>The level from which a base is wrong once in 25 times, or more often.</summary>
    public const int Poor = 2;

    /// <summary>A read of this length or more keeps no qualities. Those of long reads would double the index.</summary>
    public const int LongRead = 600;

    private const int PhredOffset = 33;

    private readonly Region<byte> levels;

    private Qualities(Region<byte> levels) => this.levels = levels;

    /// <summary>By level, a Phred score that is typical of it.</summary>
    public static ReadOnlySpan<byte> Phred => [35, 22, 11, 5];

    // Illumina's bins of 2, 11 or 12, 23 to 25, and 37 or 40 each have a level of their own.
    private static ReadOnlySpan<byte> LeastPhred => [28, 15, 8, 0];

    public static long BytesFor(IndexSummary index) =>
        index.HasQualities ? (index.Bases / PackedPieces.BasesPerByte) + index.Pieces : 0;

    /// <summary>The level of a letter of a FASTQ file.</summary>
    public static int LevelOf(byte letter) =>
        (letter < PhredOffset + LeastPhred[0] ? 1 : 0)
        + (letter < PhredOffset + LeastPhred[1] ? 1 : 0)
        + (letter < PhredOffset + LeastPhred[2] ? 1 : 0);

    /// <summary>
    /// Whether a read's qualities tell its bases apart. One letter throughout is what SRA Lite and simulators write.
    /// </summary>
    public static bool AreWorthKeeping(ReadOnlySpan<byte> letters) =>
        letters.Length is > 0 and < LongRead && letters.ContainsAnyExcept(letters[0]);

    /// <summary>Packs the levels of some letters into zeroed bytes.</summary>
    public static void Pack(ReadOnlySpan<byte> letters, Span<byte> packed)
    {
        const byte Lowest = 0;
        var lastBelowBest = (byte)(PhredOffset + LeastPhred[0] - 1);
        for (var i = letters.IndexOfAnyInRange(Lowest, lastBelowBest); i >= 0 && i < letters.Length; i++)
        {
            var (place, offset) = Math.DivRem((uint)i, PackedPieces.BasesPerByte);
            packed[(int)place] |= (byte)(LevelOf(letters[i]) << ((int)offset * Dna.CodeBits));
        }
    }

    /// <summary>Those of an index's pieces, or null if it has none.</summary>
    public static Qualities? Of(ReadIndex index, PackedPieces pieces, DisposalScope scope)
    {
        if (!index.Summary.HasQualities)
        {
            return null;
        }

        var levels = scope.Allocate<byte>((pieces.Positions / PackedPieces.BasesPerByte) + 1);
        using var blocks = index.OpenBlocks(SectionName.Qualities);
        for (var piece = 0; piece < pieces.Count; piece++)
        {
            var own = blocks.ReadBytes(PackedPieces.BytesOf(pieces.Lengths[piece]));

            // Pages that are never written, as those of long reads are, take no memory.
            if (own.ContainsAnyExcept((byte)0))
            {
                own.CopyTo(levels.Slice(pieces.Starts[piece] / PackedPieces.BasesPerByte, own.Length).Span);
            }
        }

        return new Qualities(levels);
    }

    public int this[long position] =>
        (levels[position >> 2] >> (((int)position & (PackedPieces.BasesPerByte - 1)) * Dna.CodeBits)) & Dna.CodeMask;

    public void Prefetch(long position) => levels.Prefetch(position >> 2);

    /// <summary>Writes the levels from a position on into zeroed bytes.</summary>
    public void Spell(long start, Span<byte> target)
    {
        for (var i = 0; i < target.Length; i++)
        {
            if (levels[(start + i) >> 2] == 0)
            {
                i += ~(int)(start + i) & (PackedPieces.BasesPerByte - 1);
                continue;
            }

            target[i] = (byte)this[start + i];
        }
    }
}
