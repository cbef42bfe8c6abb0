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
    /// <param name="contigs">The longest first. They are taken a wave at a time, and most are let go at once.</param>
    /// <param name="search">Aligns them.</param>
    /// <param name="bubbles">Takes the contigs that differ from their hosts.</param>
    public static OverlapGraph Of(IEnumerable<DraftContig> contigs, OverlapSearch search, Bubbles bubbles)
    {
        search.Restart(strictly: false);
        var (overlaps, entries) = (new List<Overlap>(), new List<Overlap>());

        // By a contig's number in the search, the reads that it has taken in; or null if it has handed over its own.
        var guests = new List<List<PlacedRead>?>();
        foreach (var wave in OverlapSearch.WavesOf(contigs))
        {
            var left = search.Find(wave).Where(one => !HandsOver(one.Overlaps, isLastWord: false)).ToList();
            search.Keep(left);
            foreach (var one in left)
            {
                var number = guests.Count;
                var found = one.Overlaps.FindAll(own =>
                    own.Second.Number == number || guests[own.Second.Number] != null
                );
                guests.Add(HandsOver(found.FindAll(own => own.Second.Number != number), isLastWord: true) ? null : []);
                if (guests[number] is null)
                {
                    search.Drop(number, one);
                    continue;
                }

                overlaps.AddRange(found.Where(IsDovetail));
                entries.AddRange(found.SelectMany(own => new[] { own, own.Swapped }).Where(IsEntry));
            }
        }

        return Renumbered(search, guests, overlaps, entries);

        // A tip may yet lead on into a contig of its own wave.
        bool HandsOver(List<Overlap> found, bool isLastWord)
        {
            if (HostOf(found) is not { } host || !(host.IsContained || isLastWord))
            {
                return false;
            }

            bubbles.Note(host);
            AddReads(host, guests[host.Second.Number]!);
            return true;
        }
    }

    private static void AddReads(Overlap host, List<PlacedRead> guests)
    {
        var fit =
            !host.IsContained ? ReadFit.Clipped
            : host.Divergence > Tuning.Resolve.MaxCloseDivergence ? ReadFit.Loose
            : ReadFit.Close;
        foreach (var read in host.First.Contig.Reads)
        {
            guests.Add(host.Moved(read) with { Fit = read.Fit > fit ? read.Fit : fit });
        }
    }

    /// <summary>The graph of the contigs that are left, each with its guests.</summary>
    private static OverlapGraph Renumbered(
        OverlapSearch search,
        List<List<PlacedRead>?> guests,
        List<Overlap> overlaps,
        List<Overlap> entries
    )
    {
        List<int> left = [.. Enumerable.Range(0, guests.Count).Where(number => guests[number] is not null)];
        var kept = search.Run.Map(
            left,
            i => guests[i] is { Count: > 0 } own ? search.Kept[i].With(own) : search.Kept[i]
        );
        return new OverlapGraph(
            [.. kept],
            overlaps.ConvertAll(one => one with { First = Moved(one.First), Second = Moved(one.Second) }),
            entries.ToLookup(entry => left.BinarySearch(entry.Second.Number))
        );

        AlignedPart Moved(AlignedPart part)
        {
            var number = left.BinarySearch(part.Number);
            return part with { Number = number, Contig = kept[number] };
        }
    }

    private static bool IsEntry(Overlap overlap) =>
        overlap.First is var branch
        && branch.Number != overlap.Second.Number
        && (branch.Reaches(isRight: false) || branch.Reaches(isRight: true))
        && branch.Contig is { IsSolid: true, Length: >= FinishedContig.MinLength };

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
