using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Resolve;

/// <summary>
/// Closes the contigs that lead into their own starts, where <see cref="Circles"/> takes them for molecules. The reads
/// of a mere repeat lie in other repeats too, or have their mates elsewhere.
/// </summary>
internal sealed class CircleCloser(ReadLetters all)
{
    /// <summary>
    /// Hands the circles the reads of the contigs that lie in them, and opens those that turn out to have flanks.
    /// </summary>
    /// <param name="circles">The circles.</param>
    /// <param name="contigs">The other contigs, the longest first.</param>
    /// <param name="overlap">Makes their graph.</param>
    public static List<DraftContig> Confirm(
        List<DraftContig> circles,
        List<DraftContig> contigs,
        Func<IEnumerable<DraftContig>, OverlapGraph> overlap
    )
    {
        // A circle goes on past its end, so that any contig may lie anywhere in it.
        var longest = contigs.Select(contig => contig.Length).DefaultIfEmpty().Max();
        var unrolled = circles.ConvertAll(circle => new DraftContig(
            circle.Around(new Interval(0, circle.Length + Math.Min(longest, 2 * circle.Length))),
            circle.Reads
        ));
        var turns = unrolled.Zip(circles).ToDictionary(one => one.First.Letters, one => one.Second.Length);
        var graph = overlap(unrolled.Concat(contigs));
        return
        [
            .. graph.Contigs.Select(
                (open, i) => turns.TryGetValue(open.Letters, out var turn) ? Rolled(open, turn, i) : open
            ),
        ];

        // Reads have closed it, so a branch must share more than a gene with it.
        DraftContig Rolled(DraftContig open, int turn, int number) =>
            new(open.Letters[..turn], open.Reads.ConvertAll(read => read.InFirstTurn(turn)))
            {
                IsCircular = Circles.IsMolecule(
                    new Coverage(turn, (double)open.Bases / turn),
                    BranchesOf(
                        graph
                            .Entries[number]
                            .Where(entry =>
                                entry.Length >= FinishedContig.MinLength
                                && !turns.ContainsKey(entry.First.Contig.Letters)
                            )
                    )
                ),
            };
    }

    /// <summary>The contigs of a graph, with each that joins itself as a circle, once round.</summary>
    public List<DraftContig> Close(OverlapGraph graph, List<Join> joins)
    {
        var closed = new List<DraftContig>(graph.Contigs);
        foreach (var join in joins.Where(join => join.From.Contig == join.To.Contig))
        {
            var overlap = (join.IsRight ? join.Swapped : join).Overlap;
            var turn = new Interval(overlap.First.Bases.Start, overlap.Second.Bases.Start);
            var coverage = new Coverage(turn.Length, (double)overlap.First.Contig.Bases / Math.Max(1, turn.Length));
            if (Circles.IsMolecule(coverage, BranchesOf(graph.Entries[join.From.Contig])) && IsSelfContained(join))
            {
                closed[join.From.Contig] = Circle(overlap, turn);
            }
        }

        return closed;
    }

    private static IEnumerable<Coverage> BranchesOf(IEnumerable<Overlap> entries) =>
        entries.Where(entry => !entry.IsContained).Select(entry => entry.First.Contig.Coverage);

    /// <summary>One turn of a contig whose start aligns with its end. It may have gone round many times.</summary>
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

    private bool IsSelfContained(Join join)
    {
        var (contig, overlap) = (join.Overlap.First.Contig, join.Overlap);
        var reads = contig.Reads.Select(read => read.Read).ToHashSet();
        var endsInRepeat = contig.Reads[0].IsInRepeat || contig.Reads[^1].IsInRepeat;
        var areEndsEqual =
            overlap.Differences <= Tuning.Resolve.ErrorsInTips + (overlap.Kind.OfBestReads * overlap.Length);
        return (areEndsEqual || join.Pairs >= contig.Depth / 2)
            && (join.Pairs > 0 || !endsInRepeat)
            && contig.Reads.Count(read => read.IsInRepeat) <= Tuning.Resolve.MaxFractionInRepeats * contig.Reads.Count
            && reads.Count(read => !reads.Contains(all.MateOf(read)))
                <= Tuning.Resolve.MaxFractionOfStrays * reads.Count;
    }
}
