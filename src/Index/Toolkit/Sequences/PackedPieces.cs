using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Memory;

namespace Bwtbin.Index.Sequences;

/// <summary>
/// The pieces of the reads, at two bits a base and 13 bytes a piece. A piece is a segment of a read without Ns; the
/// word keeps it apart from the binner's segments of scaffolds. Every piece starts a byte.
/// </summary>
internal sealed class PackedPieces : IDisposable
{
    /// <summary>The bases that <see cref="Window"/> returns at the least.</summary>
    public const int WindowBases = 28;

    public const int BasesPerByte = 4;

    private const int ByteShift = 2;
    private const int Lookahead = 12;

    // Spare bytes at both ends, so that a window may hang over the first and the last piece.
    private const int Margin = 2 * sizeof(ulong);

    private readonly NativeList<byte> bytes = new();
    private readonly NativeList<long> starts = new();
    private readonly NativeList<int> lengths = new();
    private Region<byte> codes;

    public PackedPieces() => Grow(Margin);

    public int Count => (int)lengths.Count;

    public ReadOnlySpan<int> Lengths => lengths.Items.Span;

    /// <summary>One more than the last position in use.</summary>
    public long Positions => bytes.Count * BasesPerByte;

    /// <summary>The position of each piece's first base.</summary>
    public ReadOnlySpan<long> Starts => starts.Items.Span;

    /// <summary>The codes of all pieces.</summary>
    public Region<byte> Bytes => bytes.Items.Slice(Margin, bytes.Count - Margin);

    /// <summary>The memory for so many pieces and bases.</summary>
    public static long BytesFor(long pieces, long bases) =>
        (bases / BasesPerByte) + (pieces * (sizeof(long) + sizeof(int) + 1));

    /// <summary>The bytes of one piece's codes.</summary>
    public static int BytesOf(int length) => (length + BasesPerByte - 1) / BasesPerByte;

    /// <summary>Reads what <see cref="AppendTo"/> wrote.</summary>
    public static PackedPieces Read(TempFile file, long offset, int count)
    {
        using var scope = new DisposalScope();
        using var lengths = new NativeArray<int>(count);
        var pieces = scope.Add(new PackedPieces());
        file.Read(offset, lengths.Items);
        foreach (var length in lengths.Items.Span)
        {
            pieces.AddBlank(length);
        }

        file.Read(offset + ((long)count * sizeof(int)), pieces.bytes.Items);
        scope.Transfer();
        return pieces;
    }

    /// <summary>
    /// A copy of the <see cref="Lengths"/> and <see cref="Bytes"/> of other pieces, or of several lists.
    /// </summary>
    public static PackedPieces Of(Stored<int> lengths, Stored<byte> bytes)
    {
        var pieces = new PackedPieces();
        foreach (var length in lengths.Each())
        {
            pieces.AddBlank(length);
        }

        bytes.CopyTo(pieces.Bytes);
        return pieces;
    }

    /// <summary>Writes the pieces at the end of a file, and returns where.</summary>
    public long AppendTo(TempFile file)
    {
        var offset = file.Append(lengths.Items);
        file.Append(bytes.Items);
        return offset;
    }

    /// <summary>Appends a piece that holds nothing but <see cref="Dna.Bases"/>.</summary>
    public void Add(ReadOnlySpan<byte> letters)
    {
        var target = AddBlank(letters.Length);
        var done = 0;
        for (; done + Vector128<byte>.Count <= letters.Length; done += Vector128<byte>.Count)
        {
            var packed = Dna.Pack(Vector128.Create(letters[done..]));
            BinaryPrimitives.WriteUInt32LittleEndian(target[(done >> ByteShift)..], packed);
        }

        for (; done < letters.Length; done++)
        {
            target[done >> ByteShift] |= (byte)(Dna.CodeOf(letters[done]) << OffsetOf(done));
        }
    }

    /// <summary>Appends a piece to be filled in by <see cref="Fill"/>.</summary>
    public Span<byte> AddBlank(int length)
    {
        starts.Add(bytes.Count * BasesPerByte);
        lengths.Add(length);
        return Grow(BytesOf(length));
    }

    /// <summary>The position after a piece's last base.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long EndOf(int piece) => starts[piece] + lengths[piece];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PrefetchEndOf(int piece)
    {
        starts.Prefetch(piece);
        lengths.Prefetch(piece);
    }

    /// <summary>Writes bases where pieces are blank, or have those bases. Any number of threads may at once.</summary>
    public void Fill(ReadOnlySpan<PackedBases> words)
    {
        var bits = new BitVector(codes.As<ulong>());
        for (var i = 0; i < words.Length; i++)
        {
            var near = words[Math.Min(words.Length - 1, i + Lookahead)];
            PrefetchEndOf(words[Math.Min(words.Length - 1, i + (2 * Lookahead))].Piece);
            Prefetch(EndOf(near.Piece) - near.FromEnd);
            bits.SetWindow(Dna.CodeBits * (EndOf(words[i].Piece) - words[i].FromEnd), words[i].Codes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CodeAt(long position) => (codes[position >> ByteShift] >> OffsetOf(position)) & Dna.CodeMask;

    /// <summary>A base of a piece, or for an odd string number, of its reverse complement.</summary>
    public int CodeOfString(int text, int offset) =>
        StringNumber.IsForward(text)
            ? CodeAt(starts[StringNumber.PieceOf(text)] + offset)
            : Dna.Complement(CodeAt(EndOf(StringNumber.PieceOf(text)) - 1 - offset));

    /// <summary>The codes from a position on, the first in the lowest bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Window(long position) =>
        Unsafe.ReadUnaligned<ulong>(ref codes[position >> ByteShift]) >> OffsetOf(position);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(long position) => codes.Prefetch(position >> ByteShift);

    /// <summary>The bases of a piece that are C or G: those whose two bits differ.</summary>
    public int CountGc(int piece)
    {
        const ulong LowBits = 0x5555_5555_5555_5555;
        var start = Starts[piece];
        var length = Lengths[piece];
        var count = 0;
        for (var offset = 0; offset < length; offset += WindowBases)
        {
            var bases = Window(start + offset) & Dna.KmerMask(Math.Min(WindowBases, length - offset));
            count += (int)ulong.PopCount((bases ^ (bases >> 1)) & LowBits);
        }

        return count;
    }

    /// <summary>Writes some of a piece's bases as capital letters.</summary>
    public void Spell(int piece, int offset, Span<byte> letters) => Spell(Starts[piece] + offset, letters);

    /// <summary>Writes the bases from a position on as capital letters.</summary>
    public void Spell(long start, Span<byte> letters)
    {
        var (last, step) = (letters.Length - Vector128<byte>.Count, Vector128<byte>.Count);
        for (var i = 0; i < letters.Length && last < 0; i++)
        {
            letters[i] = Dna.LetterOf(CodeAt(start + i));
        }

        for (var i = 0; i < letters.Length && last >= 0; i += step)
        {
            Dna.Unpack((uint)Window(start + Math.Min(i, last))).CopyTo(letters[Math.Min(i, last)..]);
        }
    }

    public void Dispose()
    {
        bytes.Dispose();
        starts.Dispose();
        lengths.Dispose();
    }

    private static int OffsetOf(long position) => ((int)position & (BasesPerByte - 1)) * Dna.CodeBits;

    private Span<byte> Grow(int count)
    {
        var space = bytes.Reserve(count + Margin);
        bytes.Count += count + Margin;
        codes = bytes.Items;
        bytes.Count -= Margin;
        return space.Span[..count];
    }
}
