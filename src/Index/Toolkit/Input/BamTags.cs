using System.Buffers.Binary;

namespace Bwtbin.Index.Input;

/// <summary>The optional fields of a BAM record that say what its read is (SAM specification, section 4.2.4).</summary>
internal readonly ref struct BamTags
{
    private const int NameAndType = 3;
    private const int ArrayHeader = 1 + sizeof(int);

    /// <exception cref="InvalidDataException">A field is cut short, or of no known type.</exception>
    public BamTags(ReadOnlySpan<byte> fields)
    {
        for (int size; !fields.IsEmpty; fields = fields[(NameAndType + size)..])
        {
            var value = fields.Length > NameAndType ? fields[NameAndType..] : throw Damaged();
            size = SizeOf(fields[2], value) is var bytes && bytes <= value.Length ? (int)bytes : throw Damaged();
            switch (fields[..NameAndType])
            {
                case [(byte)'R', (byte)'G', (byte)'Z']:
                    ReadGroup = value[..(size - 1)];
                    break;
                case [(byte)'C', (byte)'G', (byte)'B'] when value[0] == 'I':
                    Cigar = value[ArrayHeader..size];
                    break;
                case [(byte)'d', (byte)'x', (byte)'c' or (byte)'s' or (byte)'i' or (byte)'C' or (byte)'S' or (byte)'I']:
                    Duplex = (sbyte)value[0];
                    break;
            }
        }
    }

    /// <summary>The ID of the read's group, or nothing.</summary>
    public ReadOnlySpan<byte> ReadGroup { get; }

    /// <summary>The CIGAR, if it has too many operations for its own field.</summary>
    public ReadOnlySpan<byte> Cigar { get; }

    /// <summary>As Dorado writes it: 1 for a duplex read, −1 for one of the two that it was made from.</summary>
    public int Duplex { get; }

    private static long SizeOf(byte type, ReadOnlySpan<byte> value) =>
        (char)type switch
        {
            'Z' or 'H' when value.IndexOf((byte)0) is >= 0 and var end => end + 1,
            'B' when value.Length >= ArrayHeader => ArrayHeader
                + (SizeOf(value[0]) * (long)BinaryPrimitives.ReadUInt32LittleEndian(value[1..])),
            _ => SizeOf(type),
        };

    private static int SizeOf(byte type) =>
        (char)type switch
        {
            'A' or 'c' or 'C' => sizeof(byte),
            's' or 'S' => sizeof(short),
            'i' or 'I' or 'f' => sizeof(int),
            'd' => sizeof(double),
            _ => throw Damaged(),
        };

    private static InvalidDataException Damaged() => new(BamParser.Damage);
}
