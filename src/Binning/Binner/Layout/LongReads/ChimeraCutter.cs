using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Layout;

/// <summary>
/// Finds where a long read passes from one molecule into another, or into junk. No other read runs across such a place,
/// and those that come up to it go on differently. At a place of low depth they just end.
/// </summary>
internal static class ChimeraCutter
{
    /// <summary>The parts of a read, from left to right.</summary>
    /// <param name="length">The read's length.</param>
    /// <param name="chains">Its chains with the reads of other molecules.</param>
    /// <param name="lengths">The lengths of their targets.</param>
    public static List<Interval> Parts(int length, List<Chain> chains, int[] lengths)
    {
        var read = new Interval(0, length);
        var covered = Covered(chains);
        List<int> cuts = [0];
        foreach (var (i, stretch) in covered.Index())
        {
            var isMain =
                stretch.Length >= Tuning.Reads.MinShareOfRead * length
                || Math.Min(stretch.Start, length - stretch.End) <= Slack(chains, stretch);
            foreach (var isRight in (ReadOnlySpan<bool>)[false, true])
            {
                var next = i + (isRight ? 1 : -1);
                var facing = next >= 0 && next < covered.Count && IsNear(stretch, covered[next], chains)
                    ? Witnesses(covered[next], !isRight)
                    : 0;
                var own = Witnesses(stretch, isRight);
                if (own > 0 && own + facing >= Tuning.Reads.MinWitnesses && (isMain || facing > 0))
                {
                    cuts.Add(Math.Max(cuts[^1], isRight ? stretch.End : stretch.Start));
                }
            }
        }

        cuts.Add(length);
        var parts = cuts.Zip(cuts.Skip(1), (start, end) => new Interval(start, end)).ToList();
        return parts.FindAll(part => part.Length >= ReadPart.MinLength) is { Count: > 0 } kept ? kept : [read];

        int Witnesses(Interval stretch, bool isRight) =>
            chains.Count(chain =>
                Math.Abs(isRight ? chain.OnQuery.End - stretch.End : chain.OnQuery.Start - stretch.Start) <= chain.Slack
                && chain.OnQuery.Within(stretch).Length > 0
                && chain.Forks(isRight, read, new Interval(0, lengths[chain.Target]))
            );
    }

    /// <summary>That of the best chain in a stretch.</summary>
    private static int Slack(List<Chain> chains, Interval stretch) =>
        chains.Where(chain => chain.OnQuery.Within(stretch).Length > 0).MaxBy(chain => chain.Score).Slack;

    private static bool IsNear(Interval one, Interval other, List<Chain> chains) =>
        -one.Within(other).Length <= Slack(chains, one) + Slack(chains, other);

    /// <summary>The stretches that chains run across, from left to right. Two may overlap by the margins.</summary>
    private static List<Interval> Covered(List<Chain> chains)
    {
        var inner = chains
            .Select(chain => chain.OnQuery.Widened(-Tuning.Reads.MarginOfJunction))
            .Where(bases => bases.Length > 0);
        var steps = inner
            .SelectMany(bases => new[] { (Position: bases.Start, Change: 1), (Position: bases.End, Change: -1) })
            .Order();
        var levels = new List<(Interval Bases, int Depth)>();
        var (position, depth) = (0, 0);
        foreach (var step in steps)
        {
            if (depth > 0 && step.Position > position)
            {
                levels.Add((new Interval(position, step.Position), depth));
            }

            (position, depth) = (step.Position, depth + step.Change);
        }

        // The lower quartile is not raised by repeats.
        var rest = levels.Sum(level => level.Bases.Length) / 4;
        var usual = levels.OrderBy(level => level.Depth).FirstOrDefault(level => (rest -= level.Bases.Length) <= 0);
        var covered = new List<Interval>();
        foreach (var (bases, _) in levels.Where(level => level.Depth > usual.Depth / Tuning.Reads.DepthPerStray))
        {
            if (covered.Count > 0 && covered[^1].End == bases.Start)
            {
                covered[^1] = covered[^1].Hull(bases);
            }
            else
            {
                covered.Add(bases);
            }
        }

        return covered.ConvertAll(stretch => stretch.Widened(Tuning.Reads.MarginOfJunction));
    }
}
