using Bwtbin.Binning.Graph;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Input;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Storage;

namespace Bwtbin.Binning.Results;

/// <summary>The reads of an index on the contigs that were made of them, as a BAM file sorted by position.</summary>
public static class BamFile
{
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
        using var sorted = new SortedBam(BoundsOf(index, result), index.Summary.Bases, run);
        foreach (var bytes in Records(index, places, result.Inserts.Longest, run))
        {
            sorted.Add(bytes);
        }

        sorted.Write(
            stream,
            [.. result.Contigs.Select(contig => (contig.Name, contig.Length, contig.IsCircular))],
            samples
        );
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
                    (bases += index.Catalog.Lengths[read.Read]) >= SortedBam.BasesPerBucket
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
    private static IEnumerable<byte[]> Records(ReadIndex index, ReadPlaces places, int longestInsert, RunContext run)
    {
        using var headers = index.OpenHeaders();
        var (catalog, mappers) = (index.Catalog, run.ForEachWorker(places.NewMapper));
        for (int first = 0, end = 0; first < catalog.Count; first = end)
        {
            run.Report("aligning reads with contigs", first, catalog.Count);
            var names = new List<byte[]>();
            for (
                long bases = 0;
                end < catalog.Count && (bases < SortedBam.BasesPerBucket / 2 || catalog.MateOf(end) < end);
                end++
            )
            {
                names.Add(Header.NameOf(headers.ReadLine()).ToArray());
                bases += catalog.Lengths[end] + names[^1].Length + 1;
            }

            var (lines, records) = (new BamLine[names.Count], new byte[names.Count][]);
            run.For(lines.Length, (worker, i) => lines[i] = places.LineOf(first + i, mappers[worker]));
            run.ForEach(
                lines.Length,
                i =>
                {
                    // Mates have one name in a BAM file.
                    var mate = catalog.MateOf(first + i) - first;
                    var line = mate == i ? lines[i] : lines[i].WithMate(lines[mate], isFirst: i < mate, longestInsert);
                    using var writer = new BinaryWriter(new MemoryStream());
                    line.Write(
                        writer,
                        mate == i ? names[i] : MateNames.StemOf(names[Math.Min(i, mate)]),
                        index.Summary.SampleOf(first + i) + 1
                    );
                    records[i] = ((MemoryStream)writer.BaseStream).ToArray();
                }
            );
            foreach (var record in records)
            {
                yield return record;
            }
        }
    }
}
