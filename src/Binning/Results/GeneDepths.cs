using Bwtbin.Binning.Sequences;

namespace Bwtbin.Binning.Results;

/// <summary>The mean number of reads over each gene of a contig, in each sample.</summary>
internal static class GeneDepths
{
    /// <summary>By gene, then by sample.</summary>
    public static float[][] Of(Contig contig, Func<int, int> sampleOf, int samples)
    {
        var genes = contig.Genes;
        float[][] depths = [.. genes.Select(_ => new float[samples])];

        // By gene, how far it or any before it reaches, doubled so that a search never finds its equal.
        var reached = new long[genes.Count];
        for (var i = 0; i < reached.Length; i++)
        {
            reached[i] = Math.Max(2L * genes[i].End, i > 0 ? reached[i - 1] : 0);
        }

        foreach (var read in contig.Reads)
        {
            if (sampleOf(read.Read) is >= 0 and var sample)
            {
                Add(read.Span, sample);
                if (contig.IsCircular && (read.Start < 0 || read.End > contig.Length))
                {
                    Add(read.Span.Shifted(read.Start < 0 ? contig.Length : -contig.Length), sample);
                }
            }
        }

        return depths;

        void Add(Interval span, int sample)
        {
            for (
                var i = ~reached.AsSpan().BinarySearch((2L * span.Start) + 1);
                i < genes.Count && genes[i].Start < span.End;
                i++
            )
            {
                var shared = Math.Min(span.End, genes[i].End) - Math.Max(span.Start, genes[i].Start);
                depths[i][sample] += (float)Math.Max(0, shared) / genes[i].Length;
            }
        }
    }
}
