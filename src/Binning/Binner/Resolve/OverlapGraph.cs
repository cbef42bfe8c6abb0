using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Resolve;

/// <summary>Contigs of which none lies within another, and their overlaps.</summary>
/// <param name="Contigs">The contigs.</param>
/// <param name="Overlaps">Those in which one continues another.</param>
/// <param name="Entries">By the number of a contig, the overlaps in which a solid branch ends in it.</param>
internal sealed record OverlapGraph(List<DraftContig> Contigs, List<Overlap> Overlaps, ILookup<int, Overlap> Entries)
{
    /// <summary>
    /// A contig that lies within an earlier one hands its reads to that: it is a bubble, of poor reads or of another
    /// strain. So does a tip, which is a few reads that leave a contig and lead nowhere.
    /// </summary>
    /// <param name="contigs">The longest first. They are taken one at a time, and most are let go at once.</param>
    /// <param name="finder">Aligns them.</param>
    /// <param name="bubbles">Takes the contigs that differ from their hosts.</param>
    public static OverlapGraph Of(IEnumerable<DraftContig> contigs, ContigAligner finder, Bubbles bubbles)
    {
        finder.Restart(strictly: false);
        var overlaps = new List<Overlap>();
        var entries = new List<Overlap>();
        var guests = new Dictionary<int, List<PlacedRead>>();
        var found = new List<Overlap>();
        foreach (var contig in contigs)
        {
            found.Clear();
            finder.Find(contig, found);
            if (HostOf(found) is not { } host)
            {
                finder.Keep(contig, found);
                foreach (var overlap in found)
                {
                    if (IsDovetail(overlap))
                    {
                        overlaps.Add(overlap);
                    }

                    NoteEntry(overlap, entries);
                    NoteEntry(overlap.Swapped, entries);
                }

                continue;
            }

            var fit =
                !host.IsContained ? ReadFit.Clipped
                : host.Divergence > Tuning.Resolve.MaxCloseDivergence ? ReadFit.Loose
                : ReadFit.Close;
            bubbles.Note(host);
            guests.TryAdd(host.Second.Number, []);
            guests[host.Second.Number]
                .AddRange(contig.Reads.Select(read => host.Moved(read) with { Fit = read.Fit > fit ? read.Fit : fit }));
        }

        var kept = finder.Kept;
        foreach (var (host, reads) in guests)
        {
            kept[host] = kept[host].With(reads);
        }

        return new OverlapGraph(
            kept,
            overlaps.ConvertAll(overlap =>
                overlap with
                {
                    First = overlap.First with { Contig = kept[overlap.First.Number] },
                    Second = overlap.Second with { Contig = kept[overlap.Second.Number] },
                }
            ),
            entries.ToLookup(entry => entry.Second.Number)
        );
    }

    private static void NoteEntry(Overlap overlap, List<Overlap> entries)
    {
        var branch = overlap.First;
        if (
            branch.Number != overlap.Second.Number
            && (branch.Reaches(isRight: false) || branch.Reaches(isRight: true))
            && branch.Contig.IsSolid
            && branch.Contig.Length >= FinishedContig.MinLength

        )
        {
            entries.Add(overlap);
        }
    }

    private static bool IsDovetail(Overlap overlap) =>
        overlap.IsOfOneSpecies && (overlap.Continues(isRight: false) || overlap.Continues(isRight: true));

    private static Overlap? HostOf(List<Overlap> overlaps)
    {
        Overlap? best = null;
        var leadsOn = false;
        foreach (var overlap in overlaps)
        {
            leadsOn |= IsDovetail(overlap);
            best = overlap.IsOfOneSpecies && !(Rank(best) >= Rank(overlap)) ? overlap : best;
        }

        return best is { } host && (host.IsContained || (!leadsOn && IsTip(host))) ? host : null;

        static long? Rank(Overlap? overlap) => overlap?.Score + (overlap?.IsContained == true ? int.MaxValue : 0L);
    }

    private static bool IsTip(Overlap overlap) =>
        (!overlap.First.Contig.IsSolid || overlap.IsFromMinorBranch)
        && overlap.Second.Contig.IsSolid
        && 2 * overlap.First.Bases.Length >= overlap.First.Contig.Length;
}
