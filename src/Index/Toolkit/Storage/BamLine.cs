using System.Runtime.InteropServices;
using System.Text;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Index.Storage;

/// <summary>The bits of a BAM record's flag that are written here.</summary>
[Flags]
internal enum BamBits : ushort
{
    None = 0,
    Paired = 0x1,
    ProperPair = 0x2,
    Unmapped = 0x4,
    MateUnmapped = 0x8,
    Reverse = 0x10,
    MateReverse = 0x20,
    FirstMate = 0x40,
    SecondMate = 0x80,
}

/// <summary>One record of a BAM file that is being written, as the SAM specification has it.</summary>
/// <param name="Letters">The read, on the reference's strand.</param>
/// <param name="Phred">Its qualities in that order, or none.</param>
internal sealed record BamLine(byte[] Letters, byte[] Phred)
{
    private const string Operations = "MIDNSHP=X";
    private const int OperationBits = 4;
    private const int MaxNameLength = 254;
    private const byte NoQuality = 0xFF;

    // The index has five levels of bins, each of eight times fewer than the one below, from those of 16 kb up.
    private const int FinestBinShift = 14;
    private const int BinLevels = 5;

    public BamBits Bits { get; init; }

    /// <summary>The number of the reference sequence, and the first position from 0; or both −1.</summary>
    public (int Reference, int Start) Place { get; init; } = (-1, -1);

    public (int Reference, int Start) MatePlace { get; init; } = (-1, -1);

    public List<(char Operation, int Length)> Cigar { get; init; } = [];

    public byte MappingQuality { get; init; }

    public int Differences { get; init; }

    public int InsertLength { get; init; }

    /// <summary>The position after its last.</summary>
    public int End => Place.Start + Math.Max(1, Cigar.Sum(step => step.Operation is 'M' or 'D' ? step.Length : 0));

    /// <summary>A record that was written in the read group 0, in another.</summary>
    public static byte[] InReadGroup(byte[] record, int readGroup)
    {
        const int FixedBytes = 32;
        var fields = MemoryMarshal.Cast<byte, int>(record.AsSpan());
        var (name, steps, letters) = ((byte)fields[2], (ushort)fields[3], fields[4]);
        var number = FixedBytes + name + (sizeof(int) * steps) + ((letters + 1) / 2) + letters + "RGZ".Length;
        return [.. record.AsSpan(0, number), .. Encoding.ASCII.GetBytes($"{readGroup}"), .. record.AsSpan(number + 1)];
    }

    /// <summary>The record of a read of a pair. A mate that has no place is put beside the one that has.</summary>
    public BamLine WithMate(BamLine mate, bool isFirst, int longestInsert)
    {
        var areTogether = Place.Reference >= 0 && Place.Reference == mate.Place.Reference;
        var insert = areTogether ? Math.Max(End, mate.End) - Math.Min(Place.Start, mate.Place.Start) : 0;
        var (forward, reverse) = Bits.HasFlag(BamBits.Reverse) ? (mate, this) : (this, mate);
        var isProper =
            areTogether
            && Bits != mate.Bits
            && forward.Place.Start < reverse.End
            && insert <= longestInsert;
        return this with
        {
            Bits =
                Bits
                | BamBits.Paired
                | (isFirst ? BamBits.FirstMate : BamBits.SecondMate)
                | (isProper ? BamBits.ProperPair : 0)
                | (mate.Bits.HasFlag(BamBits.Unmapped) ? BamBits.MateUnmapped : 0)
                | (mate.Bits.HasFlag(BamBits.Reverse) ? BamBits.MateReverse : 0),
            Place = Place.Reference >= 0 ? Place : mate.Place,
            MatePlace = mate.Place.Reference >= 0 ? mate.Place : Place,
            InsertLength = (Place.Start, !isFirst).CompareTo((mate.Place.Start, isFirst)) < 0 ? insert : -insert,
        };
    }

    /// <summary>Writes all of the record but its size.</summary>
    public void Write(BinaryWriter writer, ReadOnlySpan<byte> name, int readGroup)
    {
        // A CIGAR that is too long for its field goes into the tag CG, behind one that only has its lengths.
        var isLong = Cigar.Count > ushort.MaxValue;
        var cigar = isLong ? [('S', Letters.Length), ('N', End - Place.Start)] : Cigar;
        name = name.IsEmpty ? "*"u8 : name[..Math.Min(MaxNameLength, name.Length)];
        writer.Write(Place.Reference);
        writer.Write(Place.Start);
        writer.Write([(byte)(name.Length + 1), MappingQuality]);
        Array.ForEach([IndexBin(), (ushort)cigar.Count, (ushort)Bits], writer.Write);
        Array.ForEach([Letters.Length, MatePlace.Reference, MatePlace.Start, InsertLength], writer.Write);
        writer.Write(name);
        writer.Write((byte)0);
        Write(writer, cigar);
        var packed = new byte[(Letters.Length + 1) / 2];
        for (var i = 0; i < Letters.Length; i++)
        {
            packed[i / 2] |= (byte)(
                (Letters[i] == Dna.Unknown ? 0xF : 1 << Dna.CodeOf(Letters[i])) << (i % 2 == 0 ? 4 : 0)
            );
        }

        writer.Write(packed);
        writer.Write(Phred.Length > 0 ? Phred : Array.ConvertAll(Letters, _ => NoQuality));
        writer.Write(Encoding.ASCII.GetBytes($"RGZ{readGroup}\0"));
        if (Cigar.Count > 0)
        {
            writer.Write("NMi"u8);
            writer.Write(Differences);
        }

        if (isLong)
        {
            writer.Write("CGBI"u8);
            writer.Write(Cigar.Count);
            Write(writer, Cigar);
        }
    }

    private static void Write(BinaryWriter writer, List<(char Operation, int Length)> cigar) =>
        cigar.ForEach(step => writer.Write((step.Length << OperationBits) | Operations.IndexOf(step.Operation)));

    /// <summary>The smallest bin of a BAI index that holds the record.</summary>
    private ushort IndexBin()
    {
        var (level, shift) = (BinLevels, FinestBinShift);
        for (; level > 0 && Place.Start >> shift != (End - 1) >> shift; level--)
        {
            shift += 3;
        }

        return (ushort)((((1 << (3 * level)) - 1) / 7) + (Place.Start >> shift));
    }
}
