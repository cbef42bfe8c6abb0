using Bwtbin.Binning.Consensus;
using Bwtbin.Binning.Windows;

namespace Bwtbin.Binning.Strains;

/// <summary>
/// Aligns the reads of a finished contig with a tile of it, and piles them up by sample. A read is left out if it may
/// be from elsewhere: from another copy of a repeat, or from a relative. Each thread needs its own.
/// </summary>
/// <param name="all">The reads.</param>
/// <param name="sampleOf">Each read's sample, or −1 for one that does not count.</param>
/// <param name="spacing">One k-mer in so many anchors the alignments of long reads.</param>
internal sealed class TilePileup(ReadLetters all, Func<int, int> sampleOf, int spacing)
{
    // A short read that differs more is left out, as in inStrain.
    private const double MaxDivergence = 0.05;

    // Reads are aligned this far beyond the tile, which holds all of a short one.
    private const int Margin = ReadKind.LongRead;

    private readonly ReadRealigner shortReads = new(new Wavefront());
    private readonly ChainAligner longReads = new(spacing);

    /// <summary>The samples that cover some of it, in order. Positions count from the tile's start.</summary>
    public SamplePileup[] Of(DraftContig contig, Interval tile)
    {
        var range = contig.Clamp(tile.Widened(Margin));
        var (text, letters) = (contig.Around(range), contig.Around(tile));
        List<PlacedRead> reads = [.. contig.ReadsAround(tile).Where(IsFromHere)];
        if (reads.Exists(read => all.IsLong(read.Read)))
        {
            longReads.Restart(text);
        }

        var samples = new SortedDictionary<int, ReadColumns>();
        foreach (var (i, read) in reads.Index())
        {
            all.Prefetch(reads, i);
            var sample = sampleOf(read.Read);
            var columns = samples.GetValueOrDefault(sample) ?? (samples[sample] = new ReadColumns(sample, letters));
            Add(read, text, range, columns, new Pose(range.Start - tile.Start, isReverse: false));
        }

        List<int> sites = [.. samples.Values.SelectMany(sample => sample.Finish()).Distinct().Order()];
        return [.. samples.Values.Select(sample => sample.Summary(sites)).Where(sample => sample.Covered.Length > 0)];
    }

    private static void Add(byte[] read, AlignedBlock block, IEnumerable<Edit> edits, ReadColumns columns, Pose toTile)
    {
        columns.Cover(toTile.Of(block.OnContig));
        foreach (var edit in edits)
        {
            if (edit.TargetBases > 0)
            {
                columns.Replace(toTile.Of(edit.Target), edit.QueryBases > 0 ? read[edit.Query] : null);
            }
        }
    }

    private bool IsFromHere(PlacedRead read) =>
        read is { Fit: not ReadFit.Clipped, IsInRepeat: false, IsBorrowed: false } && sampleOf(read.Read) >= 0;

    private void Add(PlacedRead read, byte[] text, Interval range, ReadColumns columns, Pose toTile)
    {
        if (all.IsLong(read.Read))
        {
            var (excerpt, start) = all.Excerpt(read, range);
            if (longReads.Align(excerpt, start) is { } aligned)
            {
                Add(excerpt, aligned.Block, aligned.Edits, columns, toTile);
            }

            return;
        }

        var letters = all.Of(read);
        shortReads.Align(letters, text, read.Start - range.Start, ReadKind.Short.Shift);
        if (shortReads.Blocks is [var block] && shortReads.Edits.Count <= MaxDivergence * block.OnRead.Length)
        {
            Add(letters, block, shortReads.Edits, columns, toTile);
        }
    }
}
