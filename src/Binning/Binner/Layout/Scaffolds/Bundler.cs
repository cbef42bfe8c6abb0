using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;

namespace Bwtbin.Binning.Layout;

/// <summary>Sums up the evidence between two contigs that lies on one diagonal.</summary>
internal static class Bundler
{
    /// <summary>The bundles that some evidence gives, in a fixed order.</summary>
    public static IEnumerable<Bundle> Gather(
        IEnumerable<Bundle> evidence,
        Func<Bundle, int> toleranceOf,
        RunContext run
    )
    {
        using var sorted = ExternalSort.Of(evidence, run);
        foreach (var bundle in sorted.Reduce(parts => SumByDiagonal(parts, toleranceOf)))
        {
            yield return bundle;
        }
    }

    /// <summary>Writes the bundles of two contigs over their evidence, and returns how many there are.</summary>
    private static int SumByDiagonal(Span<Bundle> parts, Func<Bundle, int> toleranceOf)
    {
        parts.Sort(ByDiagonal);

        // A lone part needs no tolerance, which costs two cache misses.
        var tolerance = parts.Length > 1 ? toleranceOf(parts[0]) : 0;
        var count = 0;
        for (int start = 0, end = 1; start < parts.Length; start = end++)
        {
            while (end < parts.Length && IsWithin(tolerance, parts[end - 1], parts[end]))
            {
                end++;
            }

            parts[count++] = Sum(parts[start..end]);
        }

        return count;
    }

    private static bool IsWithin(int tolerance, Bundle one, Bundle next) =>
        one.IsOpposite == next.IsOpposite && next.Pose.Origin - one.Pose.Origin <= tolerance;

    private static int ByDiagonal(Bundle one, Bundle other) =>
        (one.IsOpposite, one.Pose.Origin).CompareTo((other.IsOpposite, other.Pose.Origin));

    private static int ByPosition(Bundle one, Bundle other)
    {
        return one.OnFirst.Start != other.OnFirst.Start
            ? one.OnFirst.Start.CompareTo(other.OnFirst.Start)
            : Rest(one).CompareTo(Rest(other));

        static (int, int, int, int, float, int) Rest(Bundle part) =>
            (part.OnFirst.End, part.OnSecond.Start, part.OnSecond.End, part.Aligned, part.Divergence, part.Pairs);
    }

    private static Bundle Sum(Span<Bundle> parts)
    {
        parts.Sort(ByPosition);
        var (onFirst, onSecond) = (parts[0].OnFirst, parts[0].OnSecond);
        double aligned = 0;
        double weights = 0;
        double divergence = 0;
        var pairs = 0;
        var sole = parts[0].SoleReads;
        var alignedTo = int.MinValue;
        for (var i = 0; i < parts.Length; i++)
        {
            var part = parts[i];
            (onFirst, onSecond) = (onFirst.Hull(part.OnFirst), onSecond.Hull(part.OnSecond));
            sole = new Pair(
                part.SoleReads.First == sole.First ? sole.First : Bundle.SeveralReads,
                part.SoleReads.Second == sole.Second ? sole.Second : Bundle.SeveralReads
            );

            // Pairs that start and end at the same bases are copies of one molecule.
            pairs += i > 0 && ByPosition(part, parts[i - 1]) == 0 ? 0 : part.Pairs;
            if (part.Aligned > 0)
            {
                var added = Math.Max(0, part.OnFirst.End - Math.Max(alignedTo, part.OnFirst.Start));
                aligned += (double)part.Aligned * added / part.OnFirst.Length;
                alignedTo = Math.Max(alignedTo, part.OnFirst.End);
                weights += part.Aligned;
                divergence += (double)part.Aligned * part.Divergence;
            }
        }

        return parts[0] with
        {
            OnFirst = onFirst,
            OnSecond = onSecond,
            Aligned = (int)Math.Round(aligned),
            Divergence = (float)(divergence / Math.Max(1, weights)),
            Pairs = pairs,
            SoleReads = sole,
        };
    }
}
