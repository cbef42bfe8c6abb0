using Bwtbin.Binning.Chains;
using Bwtbin.Binning.Consensus;

namespace Bwtbin.Binning.LongReads;

/// <summary>
/// Finds where a long read passes from one molecule into another, or into junk. No other read runs across such a place,
/// and those that come up to it go on differently. At a place of low depth they just end.
/// </summary>
internal static class ChimeraCutter
{
    // A chain may run on this far past a junction, by chance or through a short repeat.
    private const int Margin = 60;

    // One read that goes on differently may be the chimera itself.
    private const int MinWitnesses = 2;

    // At a high depth a few reads run across any junction: one in this many of those beside it.
    private const int DepthPerStray = 10;

    // A covered stretch inside a read that is less than this share of it is taken for a repeat in a rare genome.
    private const double MinShareOfRead = 1.0 / 3;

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
                stretch.Length >= MinShareOfRead * length
                || Math.Min(stretch.Start, length - stretch.End) <= Slack(chains, stretch);
            foreach (var isRight in (ReadOnlySpan<bool>)[false, true])
            {
                var next = i + (isRight ? 1 : -1);
                var facing = next >= 0 && next < covered.Count && IsNear(stretch, covered[next], chains)
                    ? Witnesses(covered[next], !isRight)
                    : 0;
                var own = Witnesses(stretch, isRight);
                if (own > 0 && own + facing >= MinWitnesses && (isMain || facing > 0))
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
        var inner = chains.Select(chain => chain.OnQuery.Widened(-Margin)).Where(bases => bases.Length > 0);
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
        foreach (var (bases, _) in levels.Where(level => level.Depth > usual.Depth / DepthPerStray))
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

        return covered.ConvertAll(stretch => stretch.Widened(Margin));
    }
}
