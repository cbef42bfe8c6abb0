using Bwtbin.Binning.Consensus;

namespace Bwtbin.Binning.Contigs;

/// <summary>
/// Undoes the joins that the evidence leaves open. A contig that runs through a repeat may have gone in by one copy's
/// flank and out by another's. It is cut there, unless a read or a pair spans the repeat.
/// </summary>
internal sealed class RepeatCutter(ReadLetters all, InsertSizes inserts, OverlapFinder finder)
{
    /// <summary>The pieces of all contigs. Just the reads that lie wholly in a repeat are marked so.</summary>
    public List<DraftContig> Cut(List<DraftContig> contigs)
    {
        var overlaps = finder.RepeatsIn(contigs.Where(contig => contig.IsSolid));
        var forks = overlaps
            .Concat(overlaps.Select(overlap => overlap.Swapped))
            .Where(overlap => overlap.Forks(isRight: false) || overlap.Forks(isRight: true))
            .Where(overlap => !overlap.Swapped.IsFromMinorBranch)
            .Where(overlap =>
                !overlap.First.Contig.IsCircular
                || overlap.Second.Contig.Depth >= CircleCloser.MinDepthOfBranch * overlap.First.Contig.Depth
            )
            .ToLookup(overlap => overlap.First.Contig);
        return
        [
            .. contigs.SelectMany(contig =>
                forks.Contains(contig) ? Cut(contig, Repeat.AllOf([.. forks[contig]], inserts)) : [contig]
            ),
        ];
    }

    private static DraftContig Marked(DraftContig contig, List<Repeat> repeats, int margin)
    {
        var marked = repeats
            .Select(repeat => repeat.Bases.Widened(margin))
            .SelectMany(bases => contig.ReadsOver(bases).Where(read => bases.Holds(read.Span)))
            .ToHashSet();
        var range = repeats.Select(repeat => repeat.Bases).Aggregate((one, other) => one.Hull(other)).Widened(margin);
        return new DraftContig(
            contig.Letters,
            contig.Reads.ConvertAll(read => read with { IsInRepeat = range.Holds(read.Span) && marked.Contains(read) })
        )
        {
            IsCircular = contig.IsCircular,
        };
    }

    private IEnumerable<DraftContig> Cut(DraftContig contig, List<Repeat> repeats)
    {
        var margin = ReadKind.Of(contig.LongestRead).Overhang;
        contig = Marked(contig, repeats, margin);
        var inner = new Interval(0, contig.Length).Widened(contig.IsCircular ? 0 : -2 * margin);
        var cuts = repeats
            .Where(repeat => inner.Holds(repeat.Bases) && !IsSpanned(contig, repeat, margin))
            .Select(repeat => repeat.Cut)
            .Order()
            .ToList();
        return cuts.Count == 0 ? [contig] : contig.CutAt(cuts, margin);
    }

    /// <summary>Whether one molecule has been read in both flanks.</summary>
    private bool IsSpanned(DraftContig contig, Repeat repeat, int margin)
    {
        var flanked = repeat.Bases.Widened(margin);
        if (
            contig
                .ReadsAround(flanked with { End = flanked.Start + 1 })
                .Any(read => read.IsSure && read.Span.Holds(flanked))
        )
        {
            return true;
        }

        // A pair does not show how many units lie in a row.
        var starts = contig
            .ReadsOver(new Interval(flanked.End - inserts.Longest, flanked.Start + 1))
            .Where(read => read is { IsSure: true, IsReverse: false } && !repeat.IsTandem)
            .ToLookup(read => all.MateOf(read.Read), read => read.Start);
        return contig
            .ReadsOver(new Interval(flanked.End - 1, flanked.Start + inserts.Longest))
            .Where(read => read is { IsSure: true, IsReverse: true })
            .Any(read => starts[read.Read].Any(start => inserts.Allows(read.End - start)));
    }
}
