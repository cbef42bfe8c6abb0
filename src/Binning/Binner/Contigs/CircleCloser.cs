using Bwtbin.Binning.Consensus;

namespace Bwtbin.Binning.Contigs;

/// <summary>
/// Closes the contigs that lead into their own starts. The unit of a tandem repeat does so too, and so does a stretch
/// between two copies of a repeat. But flanks end in them, and their reads lie in repeats or have mates elsewhere.
/// </summary>
internal sealed class CircleCloser(ReadLetters all)
{
    /// <summary>A contig that leaves a circle at less of its depth is the island of a second strain.</summary>
    public const double MinDepthOfBranch = 0.7;

    private const double MaxFractionInRepeats = 0.5;

    // Chimeras and poor reads leave fewer reads than this without their mates.
    private const double MaxFractionOfStrays = 0.1;

    // At less depth, the flanks of a unit may have no contigs to show them. Few units are longer than this.
    private const double MinDepth = 8;
    private const int LongestUnit = 10_000;

    private const int ErrorsInTips = 3;

    // The length of each circle that has been unrolled, by its new letters.
    private readonly Dictionary<byte[], int> turns = [];

    /// <summary>
    /// A circle as a line that goes on past its end, so that a contig of some length may lie anywhere in it.
    /// </summary>
    public DraftContig Unroll(DraftContig circle, int length)
    {
        var letters = circle.Around(new Interval(0, circle.Length + Math.Min(length, 2 * circle.Length)));
        turns[letters] = circle.Length;
        return new DraftContig(letters, circle.Reads);
    }

    /// <summary>The same contigs, with each that joins itself as a circle, once round.</summary>
    public List<DraftContig> Close(OverlapGraph graph, List<Join> joins)
    {
        var closed = new List<DraftContig>(graph.Contigs);
        foreach (
            var join in joins.Where(join =>
                join.From.Contig == join.To.Contig && !graph.Entries.Contains(join.From.Contig)
            )
        )
        {
            var overlap = (join.IsRight ? join.Swapped : join).Overlap;
            var turn = new Interval(overlap.First.Bases.Start, overlap.Second.Bases.Start);

            // Hardly any plasmid is shorter than a contig, and most units of tandem repeats are.
            if (turn.Length >= ContigFinisher.MinLength && IsMolecule(join))
            {
                closed[join.From.Contig] = Circle(overlap, turn);
            }
        }

        return
        [
            .. graph.Contigs.Select((open, i) =>
                turns.TryGetValue(open.Letters, out var turn) ? Rolled(open, turn, graph.Entries[i]) : closed[i]
            ),
        ];
    }

    /// <summary>
    /// One turn of an unrolled circle. It stays closed unless a contig ends in it that may be of the same molecule:
    /// one as deep, or a longer one, as the flank of a tandem repeat is.
    /// </summary>
    private static DraftContig Rolled(DraftContig unrolled, int turn, IEnumerable<Overlap> entries)
    {
        var reads = unrolled.Reads.ConvertAll(read => read.InFirstTurn(turn));
        var depth = (double)unrolled.Bases / turn;
        var branches = entries
            .Where(entry => entry.Length >= ContigFinisher.MinLength && !entry.IsContained)
            .Select(entry => entry.First.Contig);
        return new DraftContig(unrolled.Letters[..turn], reads)
        {
            IsCircular = !branches.Any(branch => branch.Length > turn || branch.Depth >= MinDepthOfBranch * depth),
        };
    }

    /// <summary>
    /// The first turn of a contig whose start aligns with its end. It may have gone round many times.
    /// </summary>
    private static DraftContig Circle(Overlap overlap, Interval turn)
    {
        var contig = overlap.First.Contig;
        var open = contig.Slice(turn, contig.Reads.Select(IntoTurn));
        return new DraftContig(open.Letters, open.Reads) { IsCircular = true };

        PlacedRead IntoTurn(PlacedRead read)
        {
            while (read.Start >= turn.End && overlap.Swapped.Moved(read) is var back && back.Start < read.Start)
            {
                read = back;
            }

            return read.Start < turn.Start ? overlap.Moved(read) : read;
        }
    }

    private bool IsMolecule(Join join)
    {
        var contig = join.Overlap.First.Contig;
        var reads = contig.Reads.Select(read => read.Read).ToHashSet();
        var endsInRepeat = contig.Reads[0].IsInRepeat || contig.Reads[^1].IsInRepeat;

        // The two ends of a circle are one sequence, where two paralogs differ.
        var areEndsEqual =
            join.Overlap.Differences <= ErrorsInTips + (join.Overlap.Kind.OfBestReads * join.Overlap.Length);
        return areEndsEqual
            && (contig.Depth >= MinDepth || contig.Length > LongestUnit)
            && (join.Pairs > 0 || !endsInRepeat)
            && contig.Reads.Count(read => read.IsInRepeat) <= MaxFractionInRepeats * contig.Reads.Count
            && reads.Count(read => !reads.Contains(all.MateOf(read))) <= MaxFractionOfStrays * reads.Count;
    }
}
