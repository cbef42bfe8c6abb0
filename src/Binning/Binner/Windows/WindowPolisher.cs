using Bwtbin.Binning.Consensus;
using Bwtbin.Index;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Windows;

/// <summary>
/// Takes the consensus of the long reads in some contigs. Those are cut into blocks, which the threads share, so that
/// one chromosome keeps them all busy, and the memory does not grow with its length or its depth.
/// </summary>
/// <param name="all">The reads.</param>
/// <param name="spacing">One k-mer in so many anchors the alignments.</param>
/// <param name="run">How to run.</param>
internal sealed class WindowPolisher(ReadLetters all, int spacing, RunContext run)
{
    private const int BlockLength = 16_000;

    private readonly BlockPolisher?[] workers = new BlockPolisher[run.Threads];

    /// <summary>The same contigs with better letters. A read's place is kept to within some dozen bases.</summary>
    /// <param name="contigs">Their reads must lie within about a kb of their places.</param>
    /// <param name="rounds">The most times that the reads of a block are aligned.</param>
    public List<DraftContig> Polish(List<DraftContig> contigs, int rounds)
    {
        var blocks = contigs.SelectMany(contig => BlocksOf(contig).Select(bases => (Contig: contig, Bases: bases))).ToList();
        var letters = new byte[blocks.Count][];
        run.For(blocks.Count, (worker, task) =>
        {
            var (contig, bases) = blocks[task];
            workers[worker] ??= new BlockPolisher(all.Of, all.LengthOf, spacing);
            var reads = contig.ReadsAround(bases).Where(read => all.IsLong(read.Read));
            letters[task] = workers[worker]!.Polish(contig, bases, reads, rounds);
        });
        var done = 0;
        return contigs.ConvertAll(contig => Joined(contig, letters[done..(done += BlocksOf(contig).Count)]));
    }

    /// <summary>No block ends within a homopolymer.</summary>
    private static List<Interval> BlocksOf(DraftContig contig)
    {
        var count = 1 + (contig.Length / BlockLength);
        var blocks = new List<Interval>();
        for (var start = 0; blocks.Count < count; start = blocks[^1].End)
        {
            var end = (int)((long)contig.Length * (blocks.Count + 1) / count);
            var run = contig.Letters.AsSpan(start..end);
            var isLast = blocks.Count + 1 == count;
            blocks.Add(new Interval(start, isLast ? end : start + Math.Max(1, run.LastIndexOfAnyExcept(run[^1]) + 1)));
        }

        return blocks;
    }

    private static DraftContig Joined(DraftContig contig, byte[][] parts)
    {
        var blocks = BlocksOf(contig);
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

            var i = BinarySearch.FirstFailing(blocks.Count, block => blocks[block].End <= position);
            return starts[i] + (int)((long)(position - blocks[i].Start) * parts[i].Length / blocks[i].Length);
        }
    }
}
