using System.Globalization;
using System.Runtime.InteropServices;
using Bwtbin.Binning.Genes;
using Bwtbin.Binning.Profiling;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Tables;

namespace Bwtbin.Binning.Assemblies;

/// <summary>The depths of an assembly's contigs, from reads or from a table.</summary>
internal static class DepthSources
{
    // A mate lies within so many bases of the end that its pair leads over.
    private const int ReachOfPair = 700;

    /// <summary>Each read counts where it fits best, unless it is a relative's.</summary>
    public static AssemblyDepths OfReads(
        IReadOnlyList<NamedSequence> contigs,
        IReadOnlyList<SampleReads> samples,
        RunContext run
    )
    {
        var depths = new AssemblyDepths(contigs, [.. samples.Select(sample => sample.Name)]);
        using var mapped = new MappedContigs();
        foreach (var (number, contig) in contigs.Index())
        {
            mapped.Add(contig.Name, number, contig.Letters.Span);
        }

        mapped.Finish(run);
        var mappers = run.ForEachWorker(() => new GenomeMapper(mapped));
        foreach (var sample in samples)
        {
            var bases = new long[depths.Segments];
            var all = ReadBatch.Share(sample, (worker, batch) => Add(batch, mappers[worker], depths, bases), run);
            depths.Bases.Add(Array.ConvertAll(bases, own => (float)own));
            depths.Unmapped.Add(Math.Max(0, all - bases.Sum()));
        }

        return depths;
    }

    /// <summary>The table of jgi_summarize_bam_contig_depths, or one of just names and depths.</summary>
    /// <exception cref="InvalidInputException">It lacks a contig, or is of another assembly.</exception>
    public static AssemblyDepths OfTable(IReadOnlyList<NamedSequence> contigs, string path, RunContext run)
    {
        using var lines = new SheetLines(path, run.Warn);
        var header = lines.Take()?.TrimEnd().Split('\t') ?? [];
        var isMetabat = header is [_, "contigLen", "totalAvgDepth", ..];
        List<int> columns =
        [
            .. Enumerable
                .Range(0, header.Length)
                .Where(i => i > (isMetabat ? 2 : 0) && !header[i].EndsWith("-var", StringComparison.Ordinal)),
        ];
        if (
            columns.Count == 0
            || double.TryParse(header[columns[0]], CultureInfo.InvariantCulture, out _) && !isMetabat
        )
        {
            throw new InvalidInputException(
                $"{path} has no header with a column of depths. Give the table of jgi_summarize_bam_contig_depths."
            );
        }

        var depths = new AssemblyDepths(contigs, columns.ConvertAll(i => header[i]));
        depths.Bases.AddRange(columns.Select(_ => new float[depths.Segments]));
        depths.Unmapped.AddRange(columns.Select(_ => 0L));
        var waiting = contigs.Index().ToDictionary(own => own.Item.Name, own => own.Index);
        while (lines.Take() is { } line)
        {
            var cells = line.TrimEnd().Split('\t');
            if (waiting.Remove(cells[0].Split(' ')[0], out var contig))
            {
                if (
                    isMetabat
                    && Math.Abs(NumberIn(cells, 1) - contigs[contig].Letters.Length)
                        > 1e-5 * contigs[contig].Letters.Length
                )
                {
                    throw new InvalidInputException(
                        $"{path} gives {cells[0]} {cells[1]} bases, but it has {contigs[contig].Letters.Length}. "
                            + "The table is of another assembly."
                    );
                }

                foreach (var (bases, depth) in depths.Bases.Zip(columns.Select(i => NumberIn(cells, i))))
                {
                    for (var part = 0; part < depths.SegmentsOf(contig); part++)
                    {
                        bases[depths.FirstSegments[contig] + part] = (float)(
                            depth * depths.BasesOf(contig, part).Length
                        );
                    }
                }
            }
        }

        return waiting.Count == 0
            ? depths
            : throw new InvalidInputException(
                $"{path} lacks {waiting.Count:N0} of the contigs, such as {contigs[waiting.Values.Min()].Name}. "
                    + "Make it from this assembly."
            );

        double NumberIn(string[] cells, int column) =>
            cells.Length == header.Length
            && double.TryParse(cells[column], CultureInfo.InvariantCulture, out var number)
            && number is >= 0 and < 1e12
                ? number
                : throw new InvalidInputException(
                    $"line {lines.Number - 1} of {path} does not have a number from 0 up in each column."
                );
    }

    private static void Add(ReadBatch batch, GenomeMapper mapper, AssemblyDepths depths, long[] bases)
    {
        for (int read = 0, lastEnd = -1; read < batch.Count; read++)
        {
            var end = -1;
            for (var part = 0; part < batch.PartsOf(read); part++)
            {
                mapper.Map(
                    batch.LettersOf(read)[batch.PartOf(read, part)],
                    MappedSample.TicketOf(batch.First + read, part)
                );
                if (
                    mapper.Hits is [var hit, ..]
                    && (
                        batch.PartsOf(read) > 1
                        || mapper.Edits[hit.Edits].Length <= Tuning.Profiles.OfSpecies * hit.Block.OnRead.Length
                    )
                )
                {
                    var (span, length) = (hit.Block.OnContig, depths.Contigs[hit.Contig].Letters.Length);
                    Interlocked.Add(ref bases[depths.SegmentAt(hit.Contig, span.Middle)], span.Length);
                    var isSure = mapper.Hits.Count == 1 || mapper.Hits[1].Cost > hit.Cost;
                    end =
                        isSure && (hit.IsReverse ? span.End : length - span.Start) <= ReachOfPair
                            ? (2 * hit.Contig) + (hit.IsReverse ? 0 : 1)
                            : -1;
                }
            }

            if (read > 0 && batch.IsFirstMate(read - 1) && Math.Min(end, lastEnd) >= 0 && end / 2 != lastEnd / 2)
            {
                lock (depths.Pairs)
                {
                    CollectionsMarshal.GetValueRefOrAddDefault(
                        depths.Pairs,
                        (Math.Min(end, lastEnd), Math.Max(end, lastEnd)),
                        out _
                    )++;
                }
            }

            lastEnd = end;
        }
    }
}
