using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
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
        var i = 0;
        for (; i + Vector128<byte>.Count <= letters.Length; i += Vector128<byte>.Count)
        {
            // A comparison that holds gives −1.
            var some = Vector128.Create(letters[i..]);
            var own = -(IsBelow(some, level: 0) + IsBelow(some, level: 1) + IsBelow(some, level: 2));
            BinaryPrimitives.WriteUInt32LittleEndian(packed[(i / PackedPieces.BasesPerByte)..], Dna.PackCodes(own));
        }

        for (; i < letters.Length; i++)
        {
            var (place, offset) = Math.DivRem((uint)i, PackedPieces.BasesPerByte);
            packed[(int)place] |= (byte)(LevelOf(letters[i]) << ((int)offset * Dna.CodeBits));
        }

        static Vector128<byte> IsBelow(Vector128<byte> some, int level) =>
            Vector128.LessThan(some, Vector128.Create((byte)(PhredOffset + LeastPhred[level])));
    }

    /// <summary>Those of an index's pieces, or null if it has none.</summary>
    public static Qualities? Of(ReadIndex index, PackedPieces pieces, DisposalScope scope)
    {
        if (!index.Summary.HasQualities)
        {
            return null;
        }

        var levels = scope.Allocate<byte>((pieces.Positions / PackedPieces.BasesPerByte) + sizeof(ulong));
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

    /// <summary>Writes the levels from a position on.</summary>
    public void Spell(long start, Span<byte> target)
    {
        var last = target.Length - Vector128<byte>.Count;
        for (var i = 0; i < target.Length && last < 0; i++)
        {
            target[i] = (byte)this[start + i];
        }

        for (var i = 0; i < target.Length && last >= 0; i += Vector128<byte>.Count)
        {
            var position = start + Math.Min(i, last);
            var word = MemoryMarshal.Read<ulong>(levels.Slice(position >> 2, sizeof(ulong)).Span);
            var codes = (uint)(word >> (((int)position & (PackedPieces.BasesPerByte - 1)) * Dna.CodeBits));
            Dna.UnpackCodes(codes).CopyTo(target[Math.Min(i, last)..]);
        }
    }
}
