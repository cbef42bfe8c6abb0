using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Resolve;

/// <summary>
/// Undoes the joins that the evidence leaves open. A contig that runs through a repeat may have gone in by one copy's
/// flank and out by another's. It is cut there, unless reads or pairs span the repeat. 
/// </summary>
internal sealed class RepeatCutter(ReadLetters all, InsertSizes inserts, ReadNoise noise, OverlapSearch search)
{
    /// <summary>The pieces of all contigs. Just the reads that lie wholly in a repeat are marked so.</summary>
    public List<DraftContig> Cut(List<DraftContig> contigs)
    {
        var overlaps = search.ForksAmong(search.RepeatsIn(contigs.Where(contig => contig.IsSolid)));
        overlaps.AddRange(overlaps.ConvertAll(overlap => overlap.Swapped));
        var isSure = search.Run.Map(overlaps, one => !one.Swapped.IsFromMinorBranch && IsBorneOut(one.Swapped));
        var forks = overlaps
            .Where((_, i) => isSure[i])
            .Where(overlap =>
                !overlap.First.Contig.IsCircular
                || Circles.MayBeFlank(overlap.First.Contig.Coverage, overlap.Second.Contig.Coverage)
            )
            .ToLookup(overlap => overlap.First.Contig);
        var pieces = search.Run.Map<DraftContig, DraftContig[]>(contigs, contig =>
            forks.Contains(contig) ? [.. Cut(contig, Repeat.AllOf([.. forks[contig]], inserts))] : [contig]
        );
        return [.. pieces.SelectMany(own => own)];
    }

    private bool IsBorneOut(Overlap fork) =>
        Overlap.Sides.Any(side => fork.Forks(side) && !fork.LeavesWeakly(side, noise));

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
        var margin = contig.Kind.Overhang;
        contig = Marked(contig, repeats, margin);
        var inner = new Interval(0, contig.Length).Widened(contig.IsCircular ? 0 : -2 * margin);
        var cuts = new List<int>();
        foreach (var repeat in repeats.Where(repeat => inner.Holds(repeat.Bases)).OrderBy(repeat => repeat.Cut))
        {
            // One cut serves all the repeats that reach it.
            if (!(cuts is [.., var last] && repeat.Bases.Start - margin <= last) && !IsSpanned(contig, repeat, margin))
            {
                cuts.Add(repeat.Cut);
            }
        }

        return cuts.Count == 0 ? [contig] : contig.CutAt(cuts, margin);
    }

    /// <summary>
    /// Whether molecules have been read in both flanks: one that reaches well into them, or two. The edges of a repeat
    /// are blurred, so one that barely does may be from another copy.
    /// </summary>
    private bool IsSpanned(DraftContig contig, Repeat repeat, int margin) =>
        Spanning(contig, repeat, Tuning.Resolve.MarginsOfOneMolecule * margin).Any()
        || Spanning(contig, repeat, margin).Skip(1).Any();

    /// <summary>The reads and the pairs that reach so far past both ends, each by its first read.</summary>
    private IEnumerable<int> Spanning(DraftContig contig, Repeat repeat, int margin)
    {
        var flanked = repeat.Bases.Widened(margin);
        var before = ReadsAt(new Interval(Math.Min(flanked.Start, flanked.End - inserts.Longest), flanked.Start + 1));

        // A pair does not show how many units lie in a row.
        var starts = before.Where(read => !read.IsReverse && !repeat.IsTandem).ToLookup(read => all.MateOf(read.Read));
        var pairs = ReadsAt(new Interval(flanked.End - 1, flanked.Start + inserts.Longest))
            .Where(read => read.IsReverse && starts[read.Read].Any(mate => inserts.Allows(read.End - mate.Start)));
        return before
            .Where(read => read.Span.Holds(flanked))
            .Concat(pairs)
            .Select(read => Math.Min(read.Read, all.MateOf(read.Read)))
            .Distinct();

        IEnumerable<PlacedRead> ReadsAt(Interval bases) =>
            bases.Length > 0
                ? contig.ReadsAround(bases).Where(read => read.Fit != ReadFit.Clipped && !read.IsInRepeat)
                : [];
    }
}
