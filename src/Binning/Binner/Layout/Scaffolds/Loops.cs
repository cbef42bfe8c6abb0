using System.Collections.Concurrent;
using Bwtbin.Binning.Graph;

namespace Bwtbin.Binning.Layout;

/// <summary>
/// The overlaps and pairs that lead from the end of a contig back to its start. A layout is linear, so these are all
/// that shows a circular molecule. Any number of threads may note them at once.
/// </summary>
internal sealed class Loops(ReadLayout layout, BundleRules rules)
{
    private readonly ConcurrentBag<Bundle> loops = [];

    /// <summary>Takes evidence that lies within one contig, and keeps it if it could close that.</summary>
    public void Note(Bundle within)
    {
        if (IsLoop(within, BundleRules.MaxReach))
        {
            loops.Add(within);
        }
    }

    /// <summary>The scaffolds that are closed, now that all joins are made.</summary>
    public HashSet<int> Closed() =>
        [
            .. loops
                .Select(loop => loop.In(layout))
                .Where(loop => IsLoop(loop, rules.Reach(loop)))
                .Select(loop => loop.First),
        ];

    private bool IsLoop(Bundle within, int reach) =>
        !within.IsOpposite
        && Math.Abs(within.Pose.Origin) >= FinishedContig.MinLength
        && within.Overhang(layout) <= reach;
}
