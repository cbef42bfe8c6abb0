using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Consensus;

/// <summary>Takes the consensus of the long reads over one tile of a contig. Each thread needs its own.</summary>
/// <param name="all">The reads.</param>
/// <param name="spacing">One k-mer in so many anchors the alignments.</param>
internal sealed class WindowPolisher(ReadLetters all, int spacing)
{
    private readonly ReadMapper mapper = new(all, spacing);
    private readonly WindowCaller caller = new();

    /// <summary>The same contigs with better letters. A read's place is kept to within some dozen bases.</summary>
    /// <param name="contigs">Their reads must lie within about a kb of their places.</param>
    /// <param name="rounds">The most times that the reads of a tile are aligned.</param>
    /// <param name="polishers">One for each thread.</param>
    /// <param name="run">How to run.</param>
    public static List<DraftContig> Polish(
        List<DraftContig> contigs,
        int rounds,
        WindowPolisher[] polishers,
        RunContext run
    )
    {
        var parts = Tiles.Map(contigs, (worker, contig, tile) => polishers[worker].Polish(contig, tile, rounds), run);
        return [.. contigs.Zip(parts, Tiles.Joined)];
    }

    /// <summary>The consensus of a tile, after at most so many rounds.</summary>
    public byte[] Polish(DraftContig contig, Interval tile, int rounds)
    {
        var reads = contig.ReadsAround(tile).Where(read => all.IsLong(read.Read));
        var range = contig.Clamp(tile.Widened(Tuning.Consensus.MarginOfTile));
        var before = contig.Around(range with { End = tile.Start });
        var after = contig.Around(range with { Start = tile.End });
        var chosen = Choose(reads, range).Select(read => read.Shifted(-range.Start)).ToList();
        var (letters, changed) = (contig.Around(tile), chosen.Count > 1 ? 1.0 : 0);
        for (var round = 0; round < rounds && changed > Tuning.Consensus.MaxChanged; round++)
        {
            byte[] text = [.. before, .. letters, .. after];
            mapper.Restart(text, ReadKind.Long.Shift);
            var aligned = chosen.Select(mapper.Align).OfType<AlignedRead>().ToList();
            (letters, changed) = caller.Call(
                text,
                new Interval(before.Length, before.Length + letters.Length),
                aligned
            );
        }

        return letters;
    }

    /// <summary>The reads that fit best and are longest, as long as each adds depth where some is lacking.</summary>
    private static IEnumerable<PlacedRead> Choose(IEnumerable<PlacedRead> reads, Interval range)
    {
        var depths = new int[(range.Length / Tuning.Consensus.DepthCell) + 1];
        foreach (var read in reads.OrderBy(read => (read.Fit, -read.Span.Length)))
        {
            var inside = read.Span.Within(range);
            var cells = Enumerable.Range(
                (inside.Start - range.Start) / Tuning.Consensus.DepthCell,
                Math.Max(0, inside.Length) / Tuning.Consensus.DepthCell
            );
            if (cells.Any(cell => depths[cell] < Tuning.Consensus.MaxDepthOfWindows))
            {
                foreach (var cell in cells)
                {
                    depths[cell]++;
                }

                yield return read;
            }
        }
    }
}
