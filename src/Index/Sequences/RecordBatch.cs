using CommunityToolkit.HighPerformance;
using CommunityToolkit.HighPerformance.Buffers;

namespace Bwtbin.Index.Sequences;

/// <summary>Headers and letters of consecutive records, in pooled memory.</summary>
internal sealed class RecordBatch : IDisposable
{
    private const int FullBytes = 1 << 19;
    private const int FullRecords = 1 << 13;

    private readonly ArrayPoolBufferWriter<byte> text = new(2 * FullBytes);

    // Record i's header lies between bounds 2i and 2i + 1, and its letters run on to bound 2i + 2.
    private readonly ArrayPoolBufferWriter<int> bounds = new((2 * FullRecords) + 1);

    public RecordBatch() => EndField();

    public int Count => bounds.WrittenCount / 2;

    public bool IsFull => text.WrittenCount >= FullBytes || Count == FullRecords;

    public ReadOnlySpan<byte> Header(int record) => Field(2 * record);

    public ReadOnlySpan<byte> Letters(int record) => Field((2 * record) + 1);

    /// <summary>Adds to the current field; headers and letters take turns.</summary>
    public void Append(ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(text.GetSpan(bytes.Length));
        text.Advance(bytes.Length);
    }

    public void EndField() => bounds.Write(text.WrittenCount);

    public void Dispose()
    {
        text.Dispose();
        bounds.Dispose();
    }

    private ReadOnlySpan<byte> Field(int field) => text.WrittenSpan[bounds.WrittenSpan[field]..bounds.WrittenSpan[field + 1]];
}
