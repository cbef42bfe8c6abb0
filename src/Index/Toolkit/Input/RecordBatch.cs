using System.Buffers;
using System.Collections;
using CommunityToolkit.HighPerformance;
using CommunityToolkit.HighPerformance.Buffers;

namespace Bwtbin.Index.Input;

/// <summary>The header, letters and qualities of consecutive records, in pooled memory.</summary>
internal sealed class RecordBatch : IDisposable
{
    private const int Fields = 3;
    private const int FullBytes = 1 << 19;
    private const int FullRecords = 1 << 13;

    // Room that is never written costs no memory, so a few large steps waste less than many doublings.
    private const long Growth = 24;

    private readonly ArrayPoolBufferWriter<int> bounds = new((Fields * FullRecords) + 1);
    private readonly byte[] pooled = ArrayPool<byte>.Shared.Rent(2 * FullBytes);
    private BitArray? pairStarts;
    private string?[]? samples;
    private byte[] text;
    private int used;

    public RecordBatch()
    {
        text = pooled;
        EndField();
    }

    public int Count => bounds.WrittenCount / Fields;

    public bool IsFull => used >= FullBytes || Count >= FullRecords;

    /// <summary>
    /// The heap that a batch may reserve, if no record has more letters than this, and as many qualities.
    /// </summary>
    public static long BytesFor(int longest)
    {
        long bytes = 2 * FullBytes;
        while (bytes < FullBytes + (2L * longest))
        {
            bytes *= Growth + 1;
        }

        return bytes;
    }

    /// <summary>A finished field, counting back from 1 for the last.</summary>
    public ReadOnlySpan<byte> FieldBack(int fields) => Field(bounds.WrittenCount - 1 - fields);

    public ReadOnlySpan<byte> Header(int record) => Field(Fields * record);

    public ReadOnlySpan<byte> Letters(int record) => Field((Fields * record) + 1);

    public ReadOnlySpan<byte> Qualities(int record) => Field((Fields * record) + 2);

    public bool StartsPair(int record) => pairStarts is not null && record < FullRecords && pairStarts[record];

    /// <summary>Marks the next record as the first of two mates.</summary>
    public void StartPair() => (pairStarts ??= new BitArray(FullRecords))[Count] = true;

    /// <summary>The sample that the file itself gives a record, if any.</summary>
    public string? SampleOf(int record) => samples?[record];

    /// <summary>Gives the next record a sample. A full batch may still take a pair.</summary>
    public void NameSample(string sample) => (samples ??= new string?[FullRecords + 2])[Count] = sample;

    /// <summary>Adds to the current field.</summary>
    public void Append(ReadOnlySpan<byte> bytes) => bytes.CopyTo(Extend(bytes.Length));

    /// <summary>Lengthens the current field, and returns the new bytes for the caller to write.</summary>
    public Span<byte> Extend(int count)
    {
        while (used + count > text.Length)
        {
            var larger = GC.AllocateUninitializedArray<byte>((int)Math.Min(Array.MaxLength, Growth * text.Length));
            text.AsSpan(0, used).CopyTo(larger);
            text = larger;
        }

        used += count;
        return text.AsSpan(used - count, count);
    }

    public void EndField() => bounds.Write(used);

    public void Dispose()
    {
        ArrayPool<byte>.Shared.Return(pooled);
        bounds.Dispose();
    }

    private ReadOnlySpan<byte> Field(int field) =>
        text.AsSpan(bounds.WrittenSpan[field]..bounds.WrittenSpan[field + 1]);
}
