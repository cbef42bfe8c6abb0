using Bwtbin.Binning.Consensus;
using Bwtbin.Index;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Windows;

/// <summary>
/// Takes the consensus of the long reads in some contigs. Those are cut into tiles, which the threads share, so that
/// one chromosome keeps them all busy, and the memory does not grow with its length or its depth.
/// </summary>
/// <param name="all">The reads.</param>
/// <param name="spacing">One k-mer in so many anchors the alignments.</param>
/// <param name="run">How to run.</param>
internal sealed class WindowPolisher(ReadLetters all, int spacing, RunContext run)
{
    private const int TileLength = 16_000;

    private readonly TilePolisher?[] workers = new TilePolisher[run.Threads];

    /// <summary>The same contigs with better letters. A read's place is kept to within some dozen bases.</summary>
    /// <param name="contigs">Their reads must lie within about a kb of their places.</param>
    /// <param name="rounds">The most times that the reads of a tile are aligned.</param>
    public List<DraftContig> Polish(List<DraftContig> contigs, int rounds)
    {
        var tiles = contigs
            .SelectMany(contig => TilesOf(contig).Select(bases => (Contig: contig, Bases: bases)))
            .ToList();
        var letters = new byte[tiles.Count][];
        run.For(tiles.Count, (worker, task) =>
        {
            var (contig, bases) = tiles[task];
            workers[worker] ??= new TilePolisher(all, spacing);
            var reads = contig.ReadsAround(bases).Where(read => all.IsLong(read.Read));
            letters[task] = workers[worker]!.Polish(contig, bases, reads, rounds);
        });
        var done = 0;
        return contigs.ConvertAll(contig => Joined(contig, letters[done..(done += TilesOf(contig).Count)]));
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

    private static DraftContig Joined(DraftContig contig, byte[][] parts)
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
