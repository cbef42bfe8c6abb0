using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Layout;

/// <summary>
/// Cuts scaffolds into segments. Where two scaffolds share sequence, the greedy layout may have run from one genome
/// into another, so both are cut there. What is left is cut to a length that has a clear composition.
/// </summary>
internal sealed class Segmenter
{
    private const int ScaffoldsPerTask = 1 << 12;

    // By the read that names a scaffold; and by segment, where it starts in its scaffold.
    private readonly int[] firstSegments;
    private readonly int[] segmentStarts;

    /// <summary>Cuts every scaffold, given the bundles that are left between them, and those that are closed.</summary>
    public Segmenter(LaidOutReads reads, BundleRules rules, BundleList bundles, HashSet<int> circles, RunContext run)
    {
        var (count, layout) = (reads.Letters.Count, reads.Layout);
        run.Report("cutting scaffolds", 0, count);
        var forks = bundles
            .Choose(bundle => rules.IsFork(bundle) ? bundle : (Bundle?)null)
            .SelectMany(bundle => new[] { bundle, bundle.Swapped })
            .ToLookup(bundle => bundle.First, bundle => bundle.OnFirst);

        SegmentOfRead = new int[count];
        var readsOf = layout.Groups(run);
        firstSegments = new int[count + 1];
        run.ForEach(count, scaffold =>
            firstSegments[scaffold + 1] = readsOf[scaffold].IsEmpty ? 0 : Boundaries(scaffold).Count - 1
        );
        for (var scaffold = 0; scaffold < count; scaffold++)
        {
            firstSegments[scaffold + 1] += firstSegments[scaffold];
        }

        (Segments, segmentStarts) = (new Segment[firstSegments[^1]], new int[firstSegments[^1]]);
        var parts = new SegmentLink[(count / ScaffoldsPerTask) + 1][];
        run.For(parts.Length, part =>
        {
            var first = part * ScaffoldsPerTask;
            run.Report("cutting scaffolds", first, count);
            var cutter = new ScaffoldCutter(reads, firstSegments[first], SegmentOfRead);
            for (var scaffold = first; scaffold < Math.Min(count, first + ScaffoldsPerTask); scaffold++)
            {
                if (!readsOf[scaffold].IsEmpty)
                {
                    cutter.Add(readsOf[scaffold], Boundaries(scaffold), circles.Contains(scaffold));
                }
            }

            cutter.Segments.CopyTo(Segments, firstSegments[first]);
            cutter.SegmentStarts.CopyTo(segmentStarts, firstSegments[first]);
            parts[part] = [.. cutter.Links];
        });
        Links = Joined([.. parts, LinksBetweenScaffolds(bundles, rules)]);

        List<Boundary> Boundaries(int scaffold) => BoundariesOf(layout[scaffold], forks[scaffold]);
    }

    public int[] SegmentOfRead { get; }

    public Segment[] Segments { get; }

    public SegmentLink[] Links { get; }

    /// <summary>The boundaries of a scaffold's segments, its two ends included.</summary>
    private static List<Boundary> BoundariesOf(ReadGroup scaffold, IEnumerable<Interval> forks)
    {
        var extent = scaffold.Extent;
        var shortest = 2 * Math.Min(scaffold.LongestRead, BundleRules.MaxReach);
        List<Boundary> cuts = [new(extent.Start, IsFork: false)];
        var positions = forks.SelectMany(fork =>
            fork.Length >= shortest ? [fork.Start, fork.End] : new[] { fork.Middle }
        );
        foreach (var position in positions.Order())
        {
            if (position - cuts[^1].Position >= shortest && extent.End - position >= shortest)
            {
                CutUpTo(position, isFork: true);
            }
        }

        CutUpTo(extent.End, isFork: false);
        return cuts;

        void CutUpTo(int end, bool isFork)
        {
            var start = cuts[^1].Position;
            var parts = 1 + ((end - start) / Tuning.Layout.MaxSegmentLength);
            for (var part = 1; part <= parts; part++)
            {
                cuts.Add(new Boundary(start + (int)((long)(end - start) * part / parts), isFork && part == parts));
            }
        }
    }

    private static SegmentLink[] Joined(SegmentLink[][] parts)
    {
        var all = new SegmentLink[Limits.CheckCount(parts.Sum(part => (long)part.Length), "links")];
        var count = 0;
        foreach (var part in parts)
        {
            part.CopyTo(all, count);
            count += part.Length;
        }

        return all;
    }

    /// <summary>The strongest link of any two segments, in the order of the bundles.</summary>
    private SegmentLink[] LinksBetweenScaffolds(BundleList bundles, BundleRules rules)
    {
        var links = new List<SegmentLink>();
        var places = new Dictionary<(int, int), int>();
        foreach (var link in bundles.Choose(bundle => LinkOf(bundle, rules)))
        {
            if (places.TryAdd((link.First, link.Second), links.Count))
            {
                links.Add(link);
            }

            var place = places[(link.First, link.Second)];
            if ((link.Kind, -link.Matched).CompareTo((links[place].Kind, -links[place].Matched)) < 0)
            {
                links[place] = link;
            }
        }

        return [.. links];
    }

    private SegmentLink? LinkOf(Bundle bundle, BundleRules rules) =>
        rules.KindOf(bundle) is { } kind
            ? new SegmentLink(SegmentAt(bundle), SegmentAt(bundle.Swapped), kind, bundle.Aligned)
            : null;

    private int SegmentAt(Bundle bundle)
    {
        var first = firstSegments[bundle.First];
        var cuts = firstSegments[bundle.First + 1] - first - 1;
        return first + BinarySearch.FirstFailing(cuts, cut => segmentStarts[first + cut + 1] <= bundle.OnFirst.Middle);
    }
}
