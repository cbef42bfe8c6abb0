using Bwtbin.Binning.Consensus;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Contigs;

/// <summary>
/// A way in which an end of the overlap's first contig may go on, and the read pairs that bear it out.
/// </summary>
internal readonly record struct Join(Overlap Overlap, bool IsRight, int Pairs)
{
    // A pair speaks for a join as much as an overlap of this length.
    private const int BasesPerPair = 100;

    public ContigEnd From => new(Overlap.First.Number, IsRight);

    public ContigEnd To => new(Overlap.Second.Number, IsRight == Overlap.IsOpposite);

    /// <summary>The same, seen from the other contig.</summary>
    public Join Swapped => new(Overlap.Swapped, To.IsRight, Pairs);

    public long Support => Overlap.Score + ((long)BasesPerPair * Pairs);
}

/// <summary>
/// Chooses which ends to join: those that are each other's best way on, where no other way is as well borne out.
/// </summary>
internal sealed class JoinChooser(OverlapGraph graph, MateLinks links, Wavefront aligner)
{
    // Where a pair says that two ends meet, ends that do not overlap seem to by this many bases about once in 200
    // times. Each further so many bases allow a mismatch.
    private const int MinLinkedOverlap = 4;
    private const int BasesPerMismatch = 7;

    // A longer overlap holds a seed, and is in the graph already.
    private const int MaxUnseededOverlap = 100;

    // A way on is ruled out if it has under this fraction of the best one's pairs or depth, or differs by so much more.
    private const double MinFractionOfPairs = 0.34;
    private const double MinFractionOfDepth = 0.25;
    private const double MaxFurtherDivergence = 0.025;

    // Two ways on are compared over this many times the overhang that errors explain.
    private const int ComparedOverhangs = 16;

    /// <summary>The joins, the best first. Each is given from one of its two ends.</summary>
    public List<Join> Choose()
    {
        var chosen = new Join?[2 * graph.Contigs.Count];
        foreach (var ways in Candidates().GroupBy(join => join.From))
        {
            var best = ways.MaxBy(join => join.Support);
            chosen[ways.Key.Number] = ways.Any(rival => rival.To != best.To && IsRival(rival, best)) ? null : best;
        }

        return
        [
            .. chosen
                .OfType<Join>()
                .Where(join => join.From.Number < join.To.Number && chosen[join.To.Number]?.To == join.From)
                .OrderByDescending(join => join.Support),
        ];
    }

    /// <summary>Up to so many bases of a contig from a position on, towards one of its ends.</summary>
    private static byte[] Towards(DraftContig contig, bool isRight, int position, int length) =>
        isRight
            ? contig.Letters[position..Math.Min(contig.Length, position + length)]
            : Dna.ReverseComplement(contig.Letters.AsSpan(Math.Max(0, position - length)..position));

    /// <summary>The bases that a join would add.</summary>
    private static byte[] Sequel(Join join, int length)
    {
        var (next, isRight) = (join.Overlap.Second, !join.To.IsRight);
        var position = isRight ? next.Bases.End : next.Bases.Start;
        return Towards(next.Contig, isRight, position, length);
    }

    private List<Join> Candidates()
    {
        var joins = new List<Join>();
        foreach (var overlap in graph.Overlaps)
        {
            var join = new Join(overlap, overlap.Continues(isRight: true), Pairs: 0);
            var shared = overlap.Length + overlap.First.Beyond(join.IsRight) + overlap.Second.Beyond(join.To.IsRight);
            joins.Add(join with { Pairs = links.Across(join.From, join.To, shared) });
        }

        var known = joins.SelectMany(join => new[] { (join.From, join.To), (join.To, join.From) }).ToHashSet();
        joins.AddRange(links.Ends.Where(ends => !known.Contains(ends)).Select(ShortOverlap).OfType<Join>());
        return [.. joins.Where(join => join.From != join.To).SelectMany(join => new[] { join, join.Swapped })];
    }

    /// <summary>The overlap of two linked ends, if it is too short or too noisy to have had a seed.</summary>
    private Join? ShortOverlap((ContigEnd One, ContigEnd Other) ends)
    {
        var (one, other) = (graph.Contigs[ends.One.Contig], graph.Contigs[ends.Other.Contig]);
        var most = Math.Min(MaxUnseededOverlap, Math.Min(one.Length, other.Length) - 1);
        var tail = Towards(one, ends.One.IsRight, ends.One.IsRight ? one.Length - most : most, most);
        var head = Towards(other, !ends.Other.IsRight, ends.Other.IsRight ? other.Length : 0, most);
        Join? best = null;
        for (var length = MinLinkedOverlap; length <= most; length++)
        {
            var mismatches = Dna.Mismatches(tail.AsSpan(^length), head.AsSpan(0, length));
            if (mismatches > (length - MinLinkedOverlap) / BasesPerMismatch)
            {
                continue;
            }

            // In a simple repeat the ends fit in several ways.
            if (best is not null)
            {
                return null;
            }

            var overlap = new Overlap(
                PartAt(ends.One, length),
                PartAt(ends.Other, length),
                ends.One.IsRight == ends.Other.IsRight,
                mismatches
            );
            best = new Join(overlap, ends.One.IsRight, links.Across(ends.One, ends.Other, length));
        }

        return best?.Pairs > 0 ? best : null;
    }

    private AlignedPart PartAt(ContigEnd end, int length)
    {
        var contig = graph.Contigs[end.Contig];
        return new AlignedPart(
            contig,
            end.Contig,
            end.IsRight ? new(contig.Length - length, contig.Length) : new(0, length)
        );
    }

    /// <summary>Whether another way on leads elsewhere than the best, and may as well be the true one.</summary>
    private bool IsRival(Join rival, Join best)
    {
        var contig = rival.Overlap.Second.Contig;
        if (
            !contig.IsSolid
            || rival.Pairs < MinFractionOfPairs * best.Pairs
            || contig.Depth
                < MinFractionOfDepth * Math.Min(best.Overlap.Second.Contig.Depth, best.Overlap.First.Contig.Depth)
            || rival.Overlap.Divergence > best.Overlap.Divergence + MaxFurtherDivergence
        )
        {
            return false;
        }

        var kind = best.Overlap.Kind;
        var lead = best.Overlap.First.Beyond(best.IsRight) - rival.Overlap.First.Beyond(rival.IsRight);
        var one = Sequel(best, ComparedOverhangs * kind.Overhang).AsSpan();
        var other = Sequel(rival, ComparedOverhangs * kind.Overhang).AsSpan();
        one = one[Math.Clamp(lead, 0, one.Length)..];
        other = other[Math.Clamp(-lead, 0, other.Length)..];
        var alike = aligner.Rightwards(one, other, kind.Costs);
        return Math.Min(one.Length - alike.Query, other.Length - alike.Target) > 2 * kind.Overhang;
    }
}
