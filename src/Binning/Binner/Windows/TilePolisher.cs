using Bwtbin.Binning.Consensus;

namespace Bwtbin.Binning.Windows;

/// <summary>Takes the consensus of the long reads over one tile of a contig. Each thread needs its own.</summary>
/// <param name="all">The reads.</param>
/// <param name="spacing">One k-mer in so many anchors the alignments.</param>
internal sealed class TilePolisher(ReadLetters all, int spacing)
{
    // The reads are aligned this far beyond the tile, so that they are in step at its ends.
    private const int Margin = 400;

    // Deeper reads would hardly change the consensus. Depth is counted in cells of so many bases.
    private const int MaxDepth = 40;
    private const int Cell = 256;

    // Where more windows change than this, the draft was so poor that reads were misaligned with it.
    private const double MaxChanged = 0.1;

    private readonly ChainAligner aligner = new(spacing);
    private readonly WindowCaller caller = new();

    /// <summary>The consensus of a tile, after at most so many rounds.</summary>
    public byte[] Polish(DraftContig contig, Interval tile, IEnumerable<PlacedRead> reads, int rounds)
    {
        var range = contig.Clamp(tile.Widened(Margin));
        var before = contig.Around(range with { End = tile.Start });
        var after = contig.Around(range with { Start = tile.End });
        var chosen = Choose(reads, range).Select(read => all.Excerpt(read, range)).ToList();
        var (letters, changed) = (contig.Around(tile), chosen.Count > 1 ? 1.0 : 0);
        for (var round = 0; round < rounds && changed > MaxChanged; round++)
        {
            byte[] text = [.. before, .. letters, .. after];
            aligner.Restart(text);
            var aligned = chosen.Select(read => aligner.Align(read.Letters, read.Start)).OfType<AlignedRead>().ToList();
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
        var depths = new int[(range.Length / Cell) + 1];
        foreach (var read in reads.OrderBy(read => (read.Fit, -read.Span.Length)))
        {
            var inside = read.Span.Within(range);
            var cells = Enumerable.Range((inside.Start - range.Start) / Cell, Math.Max(0, inside.Length) / Cell);
            if (cells.Any(cell => depths[cell] < MaxDepth))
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
