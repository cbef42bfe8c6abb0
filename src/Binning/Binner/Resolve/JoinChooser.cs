using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Resolve;

/// <summary>
/// A way in which an end of the overlap's first contig may go on, and the read pairs that bear it out.
/// </summary>
internal readonly record struct Join(Overlap Overlap, bool IsRight, int Pairs)
{
    public ContigEnd From => new(Overlap.First.Number, IsRight);

    public ContigEnd To => new(Overlap.Second.Number, IsRight == Overlap.IsOpposite);

    /// <summary>The same, seen from the other contig.</summary>
    public Join Swapped => new(Overlap.Swapped, To.IsRight, Pairs);

    public long Support => Overlap.Score + ((long)Tuning.Resolve.BasesPerPair * Pairs);
}

/// <summary>
/// Chooses which ends to join: those that are each other's best way on, where no other way is as well borne out.
/// </summary>
internal sealed class JoinChooser(OverlapGraph graph, MateLinks links, ReadNoise noise, RunContext run)
{
    private readonly Wavefront[] aligners = run.ForEachWorker(() => new Wavefront());

    /// <summary>The joins, the best first. Each is given from one of its two ends.</summary>
    public List<Join> Choose()
    {
        var chosen = new Join?[2 * graph.Contigs.Count];
        var ends = Candidates().GroupBy(join => join.From).ToList();
        run.For(ends.Count, (worker, end) =>
        {
            var ways = ends[end];

            // A far shallower way on is of errors or of a rarer genome, however long its overlap.
            var depth = Math.Min(graph.Contigs[ways.Key.Contig].Depth, ways.Max(DepthOf));
            var best = ways.Where(join => DepthOf(join) >= Tuning.Resolve.MinFractionOfDepth * depth)
                .MaxBy(join => join.Support);
            var hasRival = ways.Any(rival => rival.To != best.To && IsRival(rival, best, aligners[worker]));
            chosen[ways.Key.Number] = hasRival ? null : best;
        });

        return
        [
            .. chosen
                .OfType<Join>()
                .Where(join => join.From.Number < join.To.Number && chosen[join.To.Number]?.To == join.From)
                .OrderByDescending(join => join.Support),
        ];
    }

    private static double DepthOf(Join join) => join.Overlap.Second.Contig.Depth;

    private List<Join> Candidates()
    {
        var joins = new List<Join>();
        foreach (var overlap in graph.Overlaps)
        {
            var join = new Join(overlap, overlap.Continues(isRight: true), Pairs: 0);
            var shared = overlap.Length + overlap.First.Beyond(join.IsRight) + overlap.Second.Beyond(join.To.IsRight);
            joins.Add(join with { Pairs = links.Across(join.From, join.To, shared) });
        }

        joins.AddRange([.. new ShortOverlaps(graph.Contigs, links, run).Beside(joins)]);
        return [.. joins.Where(join => join.From != join.To).SelectMany(join => new[] { join, join.Swapped })];
    }

    /// <summary>Whether another way on leads elsewhere than the best, and may as well be the true one.</summary>
    private bool IsRival(Join rival, Join best, Wavefront aligner)
    {
        var (contig, depth) = (rival.Overlap.Second.Contig, Math.Min(DepthOf(best), best.Overlap.First.Contig.Depth));
        if (
            !contig.IsSolid
            || rival.Pairs < Tuning.Resolve.MinFractionOfPairs * best.Pairs
            || contig.Depth
                < Tuning.Resolve.MinFractionOfDepth * depth
            || rival.Overlap.Divergence > best.Overlap.Divergence + Tuning.Resolve.MaxFurtherDivergence
        )
        {
            return false;
        }

        var kind = best.Overlap.Kind;
        var lead = best.Overlap.First.Beyond(best.IsRight) - rival.Overlap.First.Beyond(rival.IsRight);
        var one = best
            .Overlap.Second.Sequel(!best.To.IsRight, Tuning.Resolve.ComparedOverhangs * kind.Overhang)
            .AsSpan();
        var other = rival
            .Overlap.Second.Sequel(!rival.To.IsRight, Tuning.Resolve.ComparedOverhangs * kind.Overhang)
            .AsSpan();
        one = one[Math.Clamp(lead, 0, one.Length)..];
        other = other[Math.Clamp(-lead, 0, other.Length)..];
        var alike = aligner.Rightwards(one, other, kind.Costs);
        var parting =
            rival.Overlap.Second.Edge(!rival.To.IsRight)
            + ((rival.To.IsRight ? -1 : 1) * (Math.Max(0, -lead) + alike.Target));
        return Math.Min(one.Length - alike.Query, other.Length - alike.Target) > 2 * kind.Overhang
            && !noise.IsWeak(contig.MoleculesAcross(parting, noise.EnoughFor(depth)), depth);
    }
}
