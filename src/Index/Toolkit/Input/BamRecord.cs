using System.Buffers.Binary;

namespace Bwtbin.Index.Input;

/// <summary>One record of a BAM file, after its size (SAM specification, section 4.2).</summary>
internal readonly ref struct BamRecord(ReadOnlySpan<byte> bytes)
{
    public const int FixedSize = 32;

    private const int NameLengthOffset = 8;
    private const int CigarCountOffset = 12;
    private const int FlagsOffset = 14;
    private const int LengthOffset = 16;
    private const int LowHalf = 0xF;
    private const int HalfBits = 4;
    private const int HardClip = 5;
    private const byte NoQuality = 0xFF;

    private readonly ReadOnlySpan<byte> bytes = bytes;

    [Flags]
    private enum Flag : ushort
    {
        Paired = 0x1,
        Reversed = 0x10,
        FirstMate = 0x40,
        LastMate = 0x80,
        Secondary = 0x100,
        Supplementary = 0x800,
    }

    /// <summary>The bases. Like <see cref="SizeWithoutTags"/>, it needs only the fixed fields.</summary>
    public int Length => BinaryPrimitives.ReadInt32LittleEndian(bytes[LengthOffset..]);

    public int SizeWithoutTags => QualitiesStart + Length;

    /// <summary>Each read has one primary record, whatever its alignments.</summary>
    public bool IsPrimary => (Flags & (Flag.Secondary | Flag.Supplementary)) == 0;

    public bool IsMate => Flags.HasFlag(Flag.Paired) && IsFirstMate != Flags.HasFlag(Flag.LastMate);

    public bool IsFirstMate => Flags.HasFlag(Flag.FirstMate);

    public ReadOnlySpan<byte> Name => bytes[FixedSize..CigarStart].TrimEnd((byte)0);

    public BamTags Tags => new(bytes[SizeWithoutTags..]);

    /// <summary>Whether the aligner left out some of the read's bases.</summary>
    public bool IsClipped =>
        (Tags.Cigar is { IsEmpty: false } longCigar ? longCigar : bytes[CigarStart..LettersStart])
            is { IsEmpty: false } cigar
        && ((cigar[0] & LowHalf) == HardClip || (cigar[^sizeof(uint)] & LowHalf) == HardClip);

    public bool HasQualities => Length == 0 || bytes[QualitiesStart] != NoQuality;

    private Flag Flags => (Flag)BinaryPrimitives.ReadUInt16LittleEndian(bytes[FlagsOffset..]);

    private int CigarStart => FixedSize + bytes[NameLengthOffset];

    private int LettersStart =>
        CigarStart + (sizeof(uint) * BinaryPrimitives.ReadUInt16LittleEndian(bytes[CigarCountOffset..]));

    private int QualitiesStart => LettersStart + ((Length + 1) / 2);

    /// <summary>Writes the letters as they were sequenced, whichever strand they were aligned to.</summary>
    public void Spell(Span<byte> letters)
    {
        var isReversed = Flags.HasFlag(Flag.Reversed);
        var alphabet = isReversed ? "=TGKCYSBAWRDMHVN"u8 : "=ACMGRSVTWYHKDBN"u8;
        var codes = bytes[LettersStart..];
        for (var i = 0; i < letters.Length; i++)
        {
            letters[i] = alphabet[i % 2 == 0 ? codes[i / 2] >> HalfBits : codes[i / 2] & LowHalf];
        }

        letters[..(isReversed ? letters.Length : 0)].Reverse();
    }

    /// <summary>Writes the qualities in the same order, as FASTQ has them.</summary>
    public void SpellQualities(Span<byte> qualities)
    {
        var scores = bytes[QualitiesStart..];
        for (var i = 0; i < qualities.Length; i++)
        {
            qualities[i] = (byte)Math.Min('!' + scores[i], '~');
        }

        qualities[..(Flags.HasFlag(Flag.Reversed) ? qualities.Length : 0)].Reverse();
    }
}
