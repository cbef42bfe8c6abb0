using System.Runtime.InteropServices;
using System.Text;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Storage;

namespace Bwtbin.Binning.Results;

/// <summary>BAM records that wait on disk in buckets of positions, of which one is sorted at a time.</summary>
/// <param name="bounds">The place at which each bucket starts.</param>
/// <param name="bases">Those of all reads.</param>
/// <param name="run">How to run.</param>
internal sealed class SortedBam(List<(int Contig, int Start)> bounds, long bases, RunContext run) : IDisposable
{
    public const long BasesPerBucket = 1 << 21;

    private const long MaxBufferBytes = 32 * MemoryNeed.Mebibyte;

    // Which of a record's fields of 32 bits has the length of its read.
    private const int LengthField = 4;

    private readonly BucketFile<byte> buckets = new(
        bounds.Count + (int)(bases / BasesPerBucket) + 1,
        Math.Min(MaxBufferBytes, run.Memory.BufferBudget),
        run.Memory.TempFolder
    );

    private long unplacedBases;

    /// <summary>Takes a record, without its size.</summary>
    public void Add(byte[] record)
    {
        var fields = MemoryMarshal.Cast<byte, int>(record.AsSpan());
        var place = (Contig: fields[0], Start: fields[1]);
        unplacedBases += place.Contig < 0 ? fields[LengthField] : 0;
        var bucket =
            place.Contig < 0
                ? bounds.Count + (int)(unplacedBases / BasesPerBucket)
                : BinarySearch.FirstFailing(bounds.Count, i => bounds[i].CompareTo(place) <= 0) - 1;
        buckets.Add(bucket, BitConverter.GetBytes(record.Length));
        buckets.Add(bucket, record);
    }

    public void Write(
        Stream stream,
        IReadOnlyList<(string Name, int Length, bool IsCircular)> contigs,
        IReadOnlyList<string> samples
    )
    {
        Bgzf.Write(stream, HeaderOf(contigs, samples), run);
        using var held = new NativeList<byte>();
        for (var bucket = 0; bucket < buckets.Count; bucket++)
        {
            run.Report("writing the alignments", bucket, buckets.Count);
            buckets.Read(bucket, held);
            Bgzf.Write(stream, Sorted(held.Items.Span), run);
        }

        stream.Write(Bgzf.End);
    }

    public void Dispose() => buckets.Dispose();

    /// <summary>
    /// Some records by reference and position, which are their first fields. Equals keep their order.
    /// </summary>
    private static byte[] Sorted(ReadOnlySpan<byte> records)
    {
        var keys = new List<(int Reference, int Start, int Offset, int Size)>();
        for (var offset = 0; offset < records.Length; offset += keys[^1].Size)
        {
            var fields = MemoryMarshal.Cast<byte, int>(records[offset..]);
            keys.Add((fields[1], fields[2], offset, sizeof(int) + fields[0]));
        }

        keys.Sort();
        var (sorted, done) = (new byte[records.Length], 0);
        foreach (var (_, _, offset, size) in keys)
        {
            records.Slice(offset, size).CopyTo(sorted.AsSpan(done));
            done += size;
        }

        return sorted;
    }

    private static byte[] HeaderOf(
        IReadOnlyList<(string Name, int Length, bool IsCircular)> contigs,
        IReadOnlyList<string> samples
    )
    {
        string[] lines =
        [
            "@HD\tVN:1.6\tSO:coordinate\n",
            .. contigs.Select(one => $"@SQ\tSN:{one.Name}\tLN:{one.Length}{(one.IsCircular ? "\tTP:circular" : "")}\n"),
            .. samples.Select((sample, i) => $"@RG\tID:{i + 1}\tSM:{sample}\n"),
            "@PG\tID:bwtbin\tPN:bwtbin\n",
        ];
        using var writer = new BinaryWriter(new MemoryStream());
        writer.Write("BAM\u0001"u8);
        WriteText(string.Concat(lines));
        writer.Write(contigs.Count);
        foreach (var contig in contigs)
        {
            WriteText($"{contig.Name}\0");
            writer.Write(contig.Length);
        }

        return ((MemoryStream)writer.BaseStream).ToArray();

        void WriteText(string text)
        {
            writer.Write(Encoding.UTF8.GetByteCount(text));
            writer.Write(Encoding.UTF8.GetBytes(text));
        }
    }
}
