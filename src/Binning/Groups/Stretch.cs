namespace Bwtbin.Binning.Groups;

/// <summary>
/// Some reads, and the length of genome that they stand for: the sum of each one's length over its depth.
/// </summary>
internal readonly record struct Stretch(float Span, float Bases)
{
    // Real libraries scatter about this much in log depth from one stretch to the next, on top of sampling.
    private const double DepthScatter = 0.2;
    private const double DepthSigmas = 3;

    public double Depth => Span > 0 ? Bases / Span : 1;

    public static Stretch operator +(Stretch first, Stretch second) =>
        new(first.Span + second.Span, first.Bases + second.Bases);

    public static Stretch OfRead(int length, float depth) => depth > 0 ? new Stretch(length / depth, length) : default;

    /// <summary>Whether two depths are further apart than sampling and an uneven library explain.</summary>
    public bool ClearlyDiffersFrom(Stretch other, double readLength) =>
        Span > 0
        && other.Span > 0
        && Math.Log(Depth / other.Depth) is var difference
        && difference * difference
            > DepthSigmas
                * DepthSigmas
                * (
                    (2 * DepthScatter * DepthScatter)
                    + SamplingVariance(readLength)
                    + other.SamplingVariance(readLength)
                );

    /// <summary>
    /// Of the log depth, which rests on all reads over the stretch. Even a lone read sees one length's worth.
    /// </summary>
    public double SamplingVariance(double readLength) => readLength / (Depth * Math.Max(Span, readLength));
}
