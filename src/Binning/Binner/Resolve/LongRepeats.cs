using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Resolve;

/// <summary>
/// Writes each repeat that is far longer than the reads as often as the graph shows. Contigs reach into it from all its
/// flanks, so it is first left in one of them. An end then gets a copy of its own wherever there is only one way
/// through: to the end of a linear molecule, or once round a circle that is also free.
/// </summary>
internal sealed class LongRepeats(ReadLetters all, OverlapSearch search)
{
    // The entries that were last found, and the contigs that they are of.
    private List<Entry> lastEntries = [];
    private List<DraftContig>? entered;

    /// <summary>Each end that lies in a long repeat gives that up, with its reads, to the other copy.</summary>
    public List<DraftContig> WriteOnce(List<DraftContig> contigs) =>
        Repeatedly(
            contigs,
            entries =>
                entries
                    .Where(entry => entry.Shared.Length > Tuning.Resolve.MaxRepeat && !entry.IsWithinItself)
                    .OrderBy(entry => (entry.Contig.Length, entry.Shared.Length))
                    .Select(GiveUp)
        );

    /// <summary>Each end that has only one way through a repeat gets its own copy of that.</summary>
    public List<DraftContig> CopyThrough(List<DraftContig> contigs) =>
        Repeatedly(contigs, entries =>
        {
            var linked = entries.Select(entry => (entry.Contig, entry.IsRight)).ToHashSet();
            var ofCircles = entries.Where(entry => entry.Host.IsCircular).GroupBy(entry => entry.Host);
            return ofCircles
                .Select(circle => circle.DistinctBy(entry => (entry.Contig, entry.IsRight)).ToList())
                .Select(ends => ends is [var one, var other] ? Round(one, other) : null)
                .Concat(entries.Where(entry => !linked.Contains((entry.Host, entry.LeadsRight))).Select(ToDeadEnd));
        });

    /// <summary>Makes some changes, of which no two touch one contig, until there are no more.</summary>
    private List<DraftContig> Repeatedly(List<DraftContig> contigs, Func<List<Entry>, IEnumerable<Rewrite?>> changesOf)
    {
        for (var round = 0; round < Tuning.Resolve.MaxRoundsOfLongRepeats; round++)
        {
            lastEntries = contigs == entered ? lastEntries : EntriesOf(entered = contigs);
            var (gone, added) = (new HashSet<DraftContig>(), new List<DraftContig>());
            foreach (
                var change in changesOf(lastEntries).OfType<Rewrite>().Where(change => !change.Old.Any(gone.Contains))
            )
            {
                gone.UnionWith(change.Old);
                added.AddRange(change.New);
            }

            if (gone.Count == 0)
            {
                break;
            }

            contigs = [.. contigs.Where(contig => !gone.Contains(contig)), .. added];
        }

        return contigs;
    }

    private List<Entry> EntriesOf(List<DraftContig> contigs) =>
        [
            .. from found in search.RepeatsIn(contigs.Where(IsLarge))
            from overlap in new[] { found, found.Swapped }
            from isRight in Overlap.Sides
            where overlap.Length >= Tuning.Resolve.MinEntry && !overlap.First.Contig.IsCircular && !overlap.IsContained
            where overlap.First.Reaches(isRight)
            orderby overlap.Length descending
            select new Entry(overlap, isRight),
        ];

    private static bool IsLarge(DraftContig contig) =>
        contig.IsSolid && (contig.IsCircular || contig.Length > Tuning.Resolve.MaxRepeat);

    private static Rewrite GiveUp(Entry entry)
    {
        var (contig, shared) = (entry.Contig, entry.Shared);
        var kept = entry.IsRight
            ? new Interval(0, shared.Start + Tuning.Resolve.Stub)
            : new Interval(shared.End - Tuning.Resolve.Stub, contig.Length);
        var stays = contig.Reads.ToLookup(read => read.Span.Within(kept).Length > Tuning.Resolve.Stub);
        List<PlacedRead> moved = [.. stays[false].Select(read => entry.Overlap.Moved(read) with { IsInRepeat = true })];
        moved = entry.Host.IsCircular ? moved.ConvertAll(read => read.InFirstTurn(entry.Host.Length)) : moved;
        return entry.Host == contig
            ? new Rewrite([contig], [contig.Slice(kept, stays[true].Concat(moved))])
            : new Rewrite([contig, entry.Host], [contig.Slice(kept, stays[true]), entry.Host.With(moved)]);
    }

    /// <summary>
    /// The rest of a contig that leads nowhere, if that has the reads of two copies. A short branch of a rare strain
    /// never gets a copy of the chromosome that it leads into.
    /// </summary>
    private Rewrite? ToDeadEnd(Entry entry)
    {
        var (host, position) = (entry.Host, entry.Position);
        var (left, right) = (new Interval(0, position), new Interval(position, host.Length));
        var (before, rest) = entry.LeadsRight ? (left, right) : (right, left);
        var depth = host == entry.Contig ? host.DepthOver(before) : entry.Contig.Depth;
        if (
            host.IsCircular
            || rest.Length < Tuning.Resolve.MaxRepeat / 2
            || (host == entry.Contig && (entry.IsWithinItself || before.Length < rest.Length))
            || rest.Length > entry.Contig.Length
            || (
                before.Length > Math.Min(rest.Length, Tuning.Resolve.MaxRepeat)
                && depth < Tuning.Resolve.MinDepthOfEnd * host.DepthOver(before)
            )
            || host.DepthOver(rest) < Tuning.Resolve.MinCopiesToDeadEnd * depth
        )
        {
            return null;
        }

        var (copy, poorer) = Share(host, rest, depth);
        var own = host == entry.Contig ? poorer : entry.Contig;
        var longer = Appended(entry.UpToHost(own), entry.LeadsRight ? copy : copy.Reversed());
        return new Rewrite([entry.Contig, host], host == entry.Contig ? [longer] : [longer, poorer]);
    }

    /// <summary>From one end round a circle to the other, if those leave it at one site.</summary>
    private Rewrite? Round(Entry one, Entry other)
    {
        var (into, onward) = one.LeadsRight ? (one, other) : (other, one);
        var circle = into.Host;
        var length = (((onward.Position - into.Position) % circle.Length) + circle.Length) % circle.Length;

        // What the ends share with the circle, and what lies between them, make one turn.
        var turn = length + SharedWithCircle(into) + SharedWithCircle(onward);
        if (
            one.LeadsRight == other.LeadsRight
            || Math.Abs(turn - circle.Length) > Tuning.Resolve.MaxSite
            || circle.Length > into.Contig.Length + onward.Contig.Length
        )
        {
            return null;
        }

        var (copy, left) = Share(circle, new Interval(into.Position, into.Position + length), into.Contig.Depth);
        if (into.Contig != onward.Contig)
        {
            var joined = Appended(
                Appended(into.UpToHost(into.Contig), copy),
                onward.UpToHost(onward.Contig).Reversed()
            );
            return new Rewrite([into.Contig, onward.Contig, circle], [joined, left]);
        }

        var open = into.UpToHost(into.Contig);
        open = open.Slice(new Interval(onward.Overlap.First.Beyond(onward.IsRight), open.Length), open.Reads);
        var ring = Appended(open, copy);
        List<PlacedRead> reads = ring.Reads.ConvertAll(read => read.InFirstTurn(ring.Length));
        return new Rewrite([into.Contig, circle], [new DraftContig(ring.Letters, reads) { IsCircular = true }, left]);
    }

    /// <summary>An entry's alignment may have stopped at the circle's origin.</summary>
    private static int SharedWithCircle(Entry entry)
    {
        var (circle, contig) = (entry.Host, entry.UpToHost(entry.Contig));
        var turn = circle.Around(new Interval(0, circle.Length).Shifted(entry.Position));
        turn = entry.LeadsRight ? turn : Dna.ReverseComplement(turn);
        return new Wavefront().Leftwards(contig.Letters, turn, entry.Overlap.Kind.RepeatCosts).Target;
    }

    private static DraftContig Appended(DraftContig one, DraftContig next) =>
        new([.. one.Letters, .. next.Letters], [.. one.Reads, .. next.Reads.Select(read => read.Shifted(one.Length))]);

    /// <summary>
    /// A copy of some bases with enough of their reads for some depth, and the contig without those reads.
    /// </summary>
    private (DraftContig Copy, DraftContig Left) Share(DraftContig contig, Interval bases, double depth)
    {
        var share = Math.Min(0.5, depth / contig.DepthOver(contig.IsCircular ? new(0, contig.Length) : bases));
        var taken = contig
            .ReadsAround(bases)
            .Where(read => bases.Holds(read.Span.Middle) && IsDrawn(Math.Min(read.Read, all.MateOf(read.Read))))
            .DistinctBy(read => read.Read)
            .Select(read => read.Shifted(-bases.Start) with { IsInRepeat = true })
            .ToList();
        var numbers = taken.Select(read => read.Read).ToHashSet();
        return (
            new DraftContig(contig.Around(bases), taken),
            new DraftContig(contig.Letters, contig.Reads.FindAll(read => !numbers.Contains(read.Read)))
            {
                IsCircular = contig.IsCircular,
            }
        );

        bool IsDrawn(int molecule) => SplitMix.Mix((ulong)molecule) < share * ulong.MaxValue;
    }

    /// <summary>Some contigs, and those that take their place.</summary>
    private sealed record Rewrite(DraftContig[] Old, DraftContig[] New);

    /// <summary>An end of the overlap's first contig, which lies in the second: its host.</summary>
    private readonly record struct Entry(Overlap Overlap, bool IsRight)
    {
        public DraftContig Contig => Overlap.First.Contig;

        public DraftContig Host => Overlap.Second.Contig;

        public Interval Shared => Overlap.First.Bases;

        public bool IsWithinItself =>
            Contig == Host && (!Overlap.IsOpposite || Shared.Within(Overlap.Second.Bases).Length > 0);

        /// <summary>Whether the end points to the host's right.</summary>
        public bool LeadsRight => IsRight != Overlap.IsOpposite;

        /// <summary>Where it stops in the host.</summary>
        public int Position => LeadsRight ? Overlap.Second.Bases.End : Overlap.Second.Bases.Start;

        /// <summary>
        /// The contig, or one with its letters, up to there and on the strand that leads into the host.
        /// </summary>
        public DraftContig UpToHost(DraftContig contig)
        {
            contig = IsRight ? contig : contig.Reversed();
            return contig.Slice(new Interval(0, contig.Length - Overlap.First.Beyond(IsRight)), contig.Reads);
        }
    }
}
