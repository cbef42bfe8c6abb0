using Bwtbin.Binning.Chains;
using Bwtbin.Binning.Clustering;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Bins;

/// <summary>
/// What a bin's chains look like. Every distribution has heavy tails, as genomes have islands and repeats.
/// </summary>
internal sealed class BinModel
{
    /// <summary>The degrees of freedom of Student's t.</summary>
    public const double TailDegrees = 4;

    private const double ShallowTailDegrees = 12;

    // The Markov model starts from this many words spread evenly, which steadies those of small genomes.
    private const float PriorWords = 2000;

    private readonly Anchors anchors;
    private readonly FeatureSpace space;
    private readonly float[] centre;
    private readonly double weight;
    private readonly HashSet<int> members;
    private readonly (double Centre, double Variance)[] abundance;
    private readonly Lazy<float[]> logChances;

    public BinModel(List<int> members, Anchors anchors, FeatureSpace space)
    {
        this.members = [.. members];
        this.anchors = anchors;
        this.space = space;
        Span = anchors.SpanOf(members);
        weight = members.Sum(anchor => anchors.Weights[anchor]);
        centre = space.Composition.Mean(members, anchors.Weights);
        abundance = [.. anchors.Abundances[0].Values.Select((_, axis) => Fit(members, axis))];
        logChances = new(() => LogChances(members));
    }

    public double Span { get; }

    /// <summary>
    /// An anchor's squared distance from the centre of the other members, for each dimension,
    /// in units of the scatter expected.
    /// </summary>
    public double Misfit(int anchor)
    {
        var own = anchors.Weights[anchor];
        var distance = Points.SquaredDistance(space.Composition[anchor], centre);
        var others = members.Contains(anchor) && members.Count > 1 ? weight - own : weight;
        return distance
            * Math.Pow(weight / others, 2)
            / (space.TypicalWeight * ((1 / own) + (1 / others)))
            / space.Composition.Dimensions;
    }

    /// <summary>The log likelihood of a short chain's words, under a Markov model of order 4.</summary>
    public double LogLikelihood(ReadOnlySpan<float> words) => Points.Dot(words, logChances.Value);

    public double LogLikelihood(Abundance chain)
    {
        double sum = 0;
        for (var axis = 0; axis < abundance.Length; axis++)
        {
            var difference = chain.Values[axis] - abundance[axis].Centre;
            var variance = abundance[axis].Variance + chain.SamplingVariance;

            // Repeats lift a chain's depth far above its genome's, but nothing lowers it as much.
            var degrees = axis == 0 && difference < 0 ? ShallowTailDegrees : TailDegrees;
            sum -=
                (Math.Log(variance) + ((degrees + 1) * Math.Log(1 + (difference * difference / (degrees * variance)))))
                / 2;
        }

        return sum;
    }

    /// <summary>
    /// How far a chain's abundance lies from the bin's, in deviations, on the axis where that is furthest.
    /// </summary>
    public double Deviation(Abundance chain) =>
        abundance
            .Select(
                (fit, axis) =>
                    Math.Abs(chain.Values[axis] - fit.Centre) / Math.Sqrt(fit.Variance + chain.SamplingVariance)
            )
            .Max();

    private (double Centre, double Variance) Fit(List<int> chains, int axis)
    {
        var middle = Scatter.Median(
            chains.Select(anchor => (anchors.Abundances[anchor].Values[axis], anchors[anchor].Span))
        );
        return (
            middle,
            Scatter.BeyondSampling(
                chains.Select(anchor =>
                    (
                        anchors.Abundances[anchor].Values[axis] - middle,
                        anchors.Abundances[anchor].SamplingVariance,
                        anchors[anchor].Span
                    )
                )
            )
        );
    }

    /// <summary>The log chance of each word's last base given the others, averaged over its two strands.</summary>
    private float[] LogChances(List<int> chains)
    {
        var words = ChainGraph.Words;
        var counts = Enumerable.Repeat(PriorWords / words.Count, words.Count).ToArray();
        chains.ForEach(anchor => Points.AddScaled(counts, anchors.Words[anchor], 1));
        return
        [
            .. Enumerable
                .Range(0, words.Count)
                .Select(words.KmerOf)
                .Select(kmer => (float)((LogChance(kmer) + LogChance(Dna.ReverseComplement(kmer, words.Length))) / 2)),
        ];

        double LogChance(ulong kmer)
        {
            var context = kmer & Dna.KmerMask(words.Length - 1);
            return Math.Log(
                counts[words.NumberOf(kmer)]
                    / Enumerable
                        .Range(0, Dna.Size)
                        .Sum(code =>
                            counts[words.NumberOf(context | ((ulong)code << ((words.Length - 1) * Dna.CodeBits)))]
                        )
            );
        }
    }
}
