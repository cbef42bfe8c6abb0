namespace Bwtbin.Binning.Chains;

/// <summary>
/// A chain's log depth, and with several samples twice the root of its share in each. In those units
/// sampling gives every coordinate the same variance: one over the number of fragments.
/// </summary>
internal readonly record struct Abundance(double[] Values, double SamplingVariance)
{
    public static Abundance Of(ChainGraph graph, int chain, ReadOnlySpan<float> sampleReads)
    {
        var stretch = graph.Chains[chain].Stretch;
        var values = new double[graph.Samples > 1 ? 1 + graph.Samples : 1];
        values[0] = Math.Log(stretch.Depth);
        var reads = Math.Max(1, graph.OfReads.Sizes[chain + 1]);
        for (var sample = 1; sample < values.Length; sample++)
        {
            values[sample] = 2 * Math.Sqrt(sampleReads[sample - 1] / reads);
        }

        return new Abundance(values, Math.Min(1, graph.ReadsPerFragment / reads));
    }
}
