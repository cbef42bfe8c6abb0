using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;

namespace Bwtbin.Binning.Results;

/// <summary>The mean and the variance of a contig's depth in each sample, by one sweep over its reads.</summary>
/// <param name="sampleOf">Each read's sample, or −1 for a read that adds no depth.</param>
internal sealed class ContigDepths(Func<int, int> sampleOf)
{
    /// <summary>For the samples that have a read there, in order.</summary>
    public (int Sample, ContigDepth Depth)[] Of(DraftContig contig)
    {
        var steps = new List<long>(2 * contig.Reads.Count);
        foreach (var read in contig.ReadsAround(new Interval(0, contig.Length)))
        {
            Add(sampleOf(read.Read), read.Span);
        }

        steps.Sort();
        var depths = new List<(int, ContigDepth)>();
        var (depth, sum, squares) = (0, 0.0, 0.0);
        for (var i = 0; i < steps.Count; i++)
        {
            depth += (steps[i] & 1) == 1 ? -1 : 1;
            if (i + 1 < steps.Count && steps[i + 1] >> 32 == steps[i] >> 32)
            {
                var bases = (double)((steps[i + 1] >> 1) - (steps[i] >> 1));
                (sum, squares) = (sum + (bases * depth), squares + (bases * depth * depth));
                continue;
            }

            var mean = sum / contig.Length;
            depths.Add(
                ((int)(steps[i] >> 32), new((float)mean, (float)Math.Max(0, (squares / contig.Length) - (mean * mean))))
            );
            (sum, squares) = (0, 0);
        }

        return [.. depths];

        // A step is a sample, a position, and 1 if a read ends there.
        void Add(int sample, Interval span)
        {
            if (sample >= 0 && span.Within(new Interval(0, contig.Length)) is { Length: > 0 } inside)
            {
                steps.Add(((long)sample << 32) + (2L * inside.Start));
                steps.Add(((long)sample << 32) + (2L * inside.End) + 1);
            }
        }
    }
}
