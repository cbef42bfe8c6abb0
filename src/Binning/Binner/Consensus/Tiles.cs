using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Consensus;

/// <summary>
/// Cuts contigs into tiles, which the threads share. So one chromosome keeps them all busy, and the memory does not
/// grow with its length.
/// </summary>
internal static class Tiles
{
    private const int TileLength = 16_000;

    /// <summary>For each contig, what a function makes of each of its tiles, given the worker's number.</summary>
    public static List<T[]> Map<T>(List<DraftContig> contigs, Func<int, DraftContig, Interval, T> work, RunContext run)
    {
        var tiles = contigs.SelectMany(TilesOf, (contig, bases) => (Contig: contig, Bases: bases)).ToList();
        var (results, done) = (new T[tiles.Count], 0);
        run.For(tiles.Count, (worker, task) => results[task] = work(worker, tiles[task].Contig, tiles[task].Bases));
        return contigs.ConvertAll(contig => results[done..(done += TilesOf(contig).Count)]);
    }

    /// <summary>No tile ends within a homopolymer.</summary>
    public static List<Interval> TilesOf(DraftContig contig)
    {
        var count = 1 + (contig.Length / TileLength);
        var tiles = new List<Interval>();
        for (var start = 0; tiles.Count < count; start = tiles[^1].End)
        {
            var end = (int)((long)contig.Length * (tiles.Count + 1) / count);
            var run = contig.Letters.AsSpan(start..end);
            var isLast = tiles.Count + 1 == count;
            tiles.Add(new Interval(start, isLast ? end : start + Math.Max(1, run.LastIndexOfAnyExcept(run[^1]) + 1)));
        }

        return tiles;
    }

    /// <summary>A contig with new letters for each tile. Indels are taken to be spread evenly over it.</summary>
    public static DraftContig Joined(DraftContig contig, byte[][] parts)
    {
        var tiles = TilesOf(contig);
        var starts = new int[parts.Length + 1];
        foreach (var (i, part) in parts.Index())
        {
            starts[i + 1] = starts[i] + part.Length;
        }

        var letters = new byte[starts[^1]];
        foreach (var (i, part) in parts.Index())
        {
            part.CopyTo(letters, starts[i]);
        }

        var reads = contig.Reads.ConvertAll(read => read.At(new Interval(Moved(read.Start), Moved(read.End))));
        return letters.Length > 0 ? new DraftContig(letters, reads) { IsCircular = contig.IsCircular } : contig;

        int Moved(int position)
        {
            if (position < 0 || position >= contig.Length)
            {
                return position < 0 ? position
                    : contig.IsCircular ? (position / contig.Length * letters.Length) + Moved(position % contig.Length)
                    : position - contig.Length + letters.Length;
            }

            var i = BinarySearch.FirstFailing(tiles.Count, tile => tiles[tile].End <= position);
            return starts[i] + (int)((long)(position - tiles[i].Start) * parts[i].Length / tiles[i].Length);
        }
    }
}
