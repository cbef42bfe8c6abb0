using System.Runtime.InteropServices;
using System.Text;
using Bwtbin.Binning.Graph;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Input;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Storage;

namespace Bwtbin.Binning.Results;

/// <summary>The reads of an index on the contigs that were made of them, as a BAM file sorted by position.</summary>
public static class BamFile
{
    // Records wait on disk in buckets of positions, of about so many bases each. One is sorted at a time.
    private const long BasesPerBucket = 1 << 21;
    private const long MaxBufferBytes = 32 * MemoryNeed.Mebibyte;

    /// <summary>Writes one record for each read, and leaves the stream open. Reads in no contig come last.</summary>
    /// <param name="stream">Takes the file.</param>
    /// <param name="index">The reads that were binned.</param>
    /// <param name="result">Their contigs.</param>
    /// <param name="samples">The names of the index's samples. Each is a read group.</param>
    /// <param name="run">How to run.</param>
    public static void Write(
        Stream stream,
        ReadIndex index,
        BinningResult result,
        IReadOnlyList<string> samples,
        RunContext run
    )
    {
        run = index.StartStage(BinnerNeeds.Alignments(index.Summary), run);
        using var scope = new DisposalScope();
        var places = new ReadPlaces(index, result, scope, run);
        var bounds = BoundsOf(index, result);
        var bufferBytes = Math.Min(MaxBufferBytes, run.Memory.BufferBudget);
        using var buckets = new BucketFile<byte>(
            bounds.Count + (int)(index.Summary.Bases / BasesPerBucket) + 1,
            bufferBytes,
            run.Memory.TempFolder
        );
        long unplacedBases = 0;
        foreach (var (line, bytes) in Records(index, places, run))
        {
            unplacedBases += line.Place.Reference < 0 ? line.Letters.Length : 0;
            var bucket = line.Place.Reference < 0
                ? bounds.Count + (int)(unplacedBases / BasesPerBucket)
                : BinarySearch.FirstFailing(bounds.Count, i => bounds[i].CompareTo(line.Place) <= 0) - 1;
            buckets.Add(bucket, BitConverter.GetBytes(bytes.Length));
            buckets.Add(bucket, bytes);
        }

        Bgzf.Write(stream, HeaderOf(result.Contigs, samples), run);
        using var held = new NativeList<byte>();
        for (var bucket = 0; bucket < buckets.Count; bucket++)
        {
            run.Report("writing the alignments", bucket, buckets.Count);
            buckets.Read(bucket, held);
            Bgzf.Write(stream, Sorted(held.Items.Span), run);
        }

        stream.Write(Bgzf.End);
    }

    /// <summary>The place at which each bucket starts.</summary>
    private static List<(int Contig, int Start)> BoundsOf(ReadIndex index, BinningResult result)
    {
        var (bounds, bases) = (new List<(int, int)> { (0, 0) }, 0L);
        foreach (var (number, contig) in result.Contigs.Index())
        {
            foreach (var read in contig.Reads)
            {
                if (
                    (bases += index.Catalog.Lengths[read.Read]) >= BasesPerBucket
                    && bounds[^1].CompareTo((number, read.Start)) < 0
                )
                {
                    bounds.Add((number, read.Start));
                    bases = 0;
                }
            }
        }

        return bounds;
    }

    /// <summary>In the order of the reads. All threads align a wave of them at a time.</summary>
    private static IEnumerable<(BamLine Line, byte[] Bytes)> Records(ReadIndex index, ReadPlaces places, RunContext run)
    {
        using var headers = index.OpenHeaders();
        var (catalog, mappers) = (index.Catalog, run.ForEachWorker(places.NewMapper));
        for (int first = 0, end = 0; first < catalog.Count; first = end)
        {
            run.Report("aligning reads with contigs", first, catalog.Count);
            var names = new List<byte[]>();
            for (
                long bases = 0;
                end < catalog.Count && (bases < BasesPerBucket / 2 || catalog.MateOf(end) < end);
                end++
            )
            {
                names.Add(Header.NameOf(headers.ReadLine()).ToArray());
                bases += catalog.Lengths[end] + names[^1].Length + 1;
            }

            var (lines, records) = (new BamLine[names.Count], new (BamLine, byte[])[names.Count]);
            run.For(lines.Length, (worker, i) => lines[i] = places.LineOf(first + i, mappers[worker]));
            run.ForEach(
                lines.Length,
                i =>
                {
                    // Mates have one name in a BAM file.
                    var mate = catalog.MateOf(first + i) - first;
                    var line = mate == i ? lines[i] : places.WithMate(lines[i], lines[mate], isFirst: i < mate);
                    using var writer = new BinaryWriter(new MemoryStream());
                    line.Write(
                        writer,
                        mate == i ? names[i] : MateNames.StemOf(names[Math.Min(i, mate)]),
                        index.Summary.SampleOf(first + i) + 1
                    );
                    records[i] = (line, ((MemoryStream)writer.BaseStream).ToArray());
                }
            );
            foreach (var record in records)
            {
                yield return record;
            }
        }
    }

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

    private static byte[] HeaderOf(IReadOnlyList<Contig> contigs, IReadOnlyList<string> samples)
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
