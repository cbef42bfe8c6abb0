using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Resolve;

/// <summary>
/// Undoes the joins that mates contradict. Reads that point at a misjoin have their mates in other contigs, and few
/// pairs span it. That shows it even where the true way on is in another bin. Each thread needs its own.
/// </summary>
internal sealed class MisjoinCutter(ReadLetters all, InsertSizes inserts)
{
    // Pairs are counted in windows of so many bases.
    private const int Window = 16;

    private readonly Dictionary<int, PlacedRead> waiting = [];

    public IEnumerable<DraftContig> Cut(DraftContig contig)
    {
        if (
            inserts.Median == 0
            || contig.IsCircular
            || contig.Length < 2 * inserts.Median
            || contig.Reads.Count < 2 * Tuning.Resolve.MinStrays
        )
        {
            return [contig];
        }

        // For each window, how much more speaks against it than against the one before.
        var changes = new int[(contig.Length / Window) + 2];
        waiting.Clear();
        foreach (var read in contig.Reads.Where(read => !read.IsBorrowed && all.MateOf(read.Read) != read.Read))
        {
            if (!waiting.Remove(all.MateOf(read.Read), out var mate))
            {
                waiting[read.Read] = read;
            }
            else if (mate.IsReverse != read.IsReverse && read.End - mate.Start <= inserts.Longest)
            {
                Add(changes, mate.Span.Hull(read.Span), -Tuning.Resolve.StraysPerPair);
            }
            else
            {
                AddStray(changes, read, contig);
                AddStray(changes, mate, contig);
            }
        }

        foreach (var copy in contig.Reads.Where(read => read.IsBorrowed))
        {
            if (waiting.Remove(all.MateOf(copy.Read), out var mate))
            {
                Add(
                    changes,
                    mate.Span.Hull(copy.Span).Length <= inserts.Longest ? mate.Span.Hull(copy.Span) : default,
                    -Tuning.Resolve.StraysPerPair
                );
            }
        }

        foreach (var read in waiting.Values)
        {
            AddStray(changes, read, contig);
        }

        return Peaks(changes) is { Count: > 0 } cuts ? contig.CutAt(cuts, margin: 0) : [contig];
    }

    private static void Add(int[] changes, Interval insert, int weight)
    {
        // An insert counts for the windows that lie well within it.
        var first = Math.Clamp((insert.Start / Window) + 2, 0, changes.Length - 1);
        changes[first] += weight;
        changes[Math.Clamp((insert.End / Window) - 1, first, changes.Length - 1)] -= weight;
    }

    /// <summary>The worst position of each stretch that too much speaks against.</summary>
    private static List<int> Peaks(int[] changes)
    {
        var peaks = new List<int>();
        for (int window = 0, against = 0, worst = 0; window < changes.Length; window++)
        {
            against += changes[window];
            if (against >= Tuning.Resolve.MinStrays && against > worst)
            {
                peaks.RemoveRange(peaks.Count - Math.Sign(worst), Math.Sign(worst));
                peaks.Add(window * Window);
                worst = against;
            }

            worst = against > 0 ? worst : 0;
        }

        return peaks;
    }

    /// <summary>
    /// A read without its mate speaks against all of its insert, if that should lie within the contig.
    /// </summary>
    private void AddStray(int[] changes, PlacedRead read, DraftContig contig)
    {
        var insert = read.IsReverse
            ? new Interval(read.End - inserts.Median, read.End)
            : new Interval(read.Start, read.Start + inserts.Median);
        if (read.IsSure && new Interval(0, contig.Length).Holds(insert))
        {
            Add(changes, insert, 1);
        }
    }
}
