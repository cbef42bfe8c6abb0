using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Matches;
using Bwtbin.Binning.Profiles;
using Bwtbin.Binning.Scaffolds;

namespace Bwtbin.Binning.Bins;

/// <summary>The log likelihoods of one segment.</summary>
/// <param name="Composition">Under each cluster, and then under each further model of the background.</param>
/// <param name="Resemblance">Of its composition, undamped, and its samples, under each cluster.</param>
/// <param name="Abundance">Of its depth and samples, under each cluster.</param>
/// <param name="Levels">The same under each of <see cref="Likelihoods.BackgroundLevels"/>.</param>
/// <param name="BasesWithoutBias">The bases that it would have if the library had no GC bias.</param>
/// <param name="IsRepeat">Whether it lies at a fork, and is deep in a way that no cluster explains.</param>
internal sealed record Observation(
    double[] Composition,
    double[] Resemblance,
    double[] Abundance,
    double[] Levels,
    double BasesWithoutBias,
    bool IsRepeat
);

/// <summary>
/// Weighs a segment's own composition, depth and samples under each cluster, and under the background.
/// </summary>
internal sealed class Likelihoods
{
    /// <summary>
    /// The depths of sequence that has no bin, each with the shape of its gamma distribution. The last stands for
    /// plasmids and the like, at any depth.
    /// </summary>
    public static readonly (double Depth, double Shape)[] BackgroundLevels = [(0.25, 3), (0.8, 4), (2, 4), (20, 0.5)];

    // Neighbouring k-mers are not independent, so a likelihood overstates its case.
    private const double Tempering = 0.9;

    // Genes differ, so a Markov model's evidence stops growing beyond about one gene.
    private const double GeneLength = 1000;

    // A short segment at a fork is a repeat or lies beside one, and its composition says little of its genome.
    private const double TemperingAtFork = 0.1;

    // Islands pass between species and keep their composition, so beyond this its evidence grows only as a logarithm.
    private const double FullComposition = 3;

    // A genome's own seeds have about the first misfit, and a seed of no bin would have the second under the nearest.
    // The less a seed resembles any bin, the less it matters which it resembles most.
    private const double TypicalMisfit = 0.9;
    private const double BackgroundMisfit = 1.6;
    private const double TailDegrees = 4;

    // Some genomes scatter more than others. A seed that is usual for such a genome still tells it from the bins that
    // fit worse than this multiple. Nearer ones may be relatives, whose islands would be taken for scatter.
    private const double MaxMisfitOfRival = 1.4;

    // Depth varies in patches of about this length, which average out in a longer segment.
    private const double PatchLength = 500;

    // The chance that a segment lies at another depth than its genome, or has other samples.
    private const double UnusualDepth = 0.08;
    private const double UnusualDepthAtFork = 0.6;
    private const double UnusualSamples = 0.03;

    // A repeat is about three times as deep as most clusters, or more.
    private const double LogRepeatCopies = 1.1;

    // Variances of the log fractions of the samples: within a genome, among rare genomes, and of anything at all.
    private const double GenomeSampleVariance = 0.01;
    private const double BackgroundSampleVariance = 0.25;
    private const double AnySampleVariance = 1;

    // A long read that overlaps nothing well,
    // but matches a deeper segment over this much of it, is a poor read of that.
    private const double MinMatchedFraction = 0.2;

    // Errors have a composition of their own, so a poor read may fit its genome worse than the background by this much
    // log likelihood for each base.
    private const double ErrorShift = 0.025;

    private readonly Seeds seeds;
    private readonly SegmentProfiles profiles;
    private readonly BinModel[] clusters;
    private readonly SampleModel[] sampleModels;
    private readonly SampleModel backgroundSamples;
    private readonly SampleModel anySamples;
    private readonly double depthVariance;
    private readonly double[] typicalMisfits;

    public Likelihoods(Seeds seeds, BinModel[] clusters)
    {
        this.seeds = seeds;
        this.clusters = clusters;
        profiles = seeds.Profiles;
        typicalMisfits = Array.ConvertAll(clusters, cluster =>
            cluster.Length >= GenomeCheck.SmallGenome
                ? Math.Max(TypicalMisfit, Scatter.Median(cluster.Members.Select(seed => (cluster.Misfit(seed), 1.0))))
                : TypicalMisfit
        );
        sampleModels = Array.ConvertAll(clusters, cluster => new SampleModel(
            cluster.SampleFractions,
            GenomeSampleVariance
        ));
        backgroundSamples = new SampleModel(profiles.OverallSampleFractions, BackgroundSampleVariance);
        anySamples = new SampleModel(profiles.OverallSampleFractions, AnySampleVariance);
        depthVariance = Scatter.BeyondSampling(
            from cluster in clusters
            from seed in cluster.Members
            select (seeds.LogDepths[seed] - cluster.LogDepth, 1.0 / seeds[seed].Fragments, (double)seeds[seed].Length)
        );
    }

    /// <summary>A seed is judged by its whitened composition.</summary>
    public Observation OfSeed(int seed)
    {
        var misfits = Array.ConvertAll(clusters, cluster => cluster.Misfit(seed));
        var nearest = Array.IndexOf(misfits, misfits.Min());
        var best = StudentT(Math.Min(BackgroundMisfit, misfits[nearest]));
        var ofRival = StudentT(MaxMisfitOfRival * misfits[nearest]);
        var weight = WeightOf(misfits[nearest] / TypicalMisfit);
        var weightBeyondRivals = WeightOf(misfits[nearest] / typicalMisfits[nearest]) - weight;
        double[] damped =
        [
            .. misfits
                .Append(BackgroundMisfit)
                .Select(StudentT)
                .Select(fit => -(weight * Damped(best - fit)) - (weightBeyondRivals * Damped(ofRival - fit))),
        ];
        var plain = Array.ConvertAll(misfits, misfit => Tempering * StudentT(misfit));
        return Observe(seeds.SegmentNumbers[seed], damped, plain, seeds.Gc[seed], UnusualDepth);

        static double WeightOf(double relativeMisfit) => FullComposition / Math.Pow(Math.Max(1, relativeMisfit), 2);

        static double Damped(double lead) => Math.Log(1 + (Tempering * Math.Max(0, lead) / FullComposition));
    }

    /// <summary>
    /// Any other segment is judged by Markov models: those of the clusters, and then the background's.
    /// </summary>
    public Observation OfShort(int segment, MarkovModel[] models)
    {
        Span<float> pentamers = stackalloc float[SegmentProfiles.Pentamers.Count];
        profiles.AddPentamers(segment, pentamers);
        var isAtFork = profiles.IsAtFork(segment) && profiles[segment].Length < Seeds.MinLength;
        var weight = (isAtFork ? TemperingAtFork : 1) * Tempering / (1 + (profiles[segment].Length / GeneLength));
        var composition = new double[models.Length];
        for (var model = 0; model < models.Length; model++)
        {
            composition[model] = weight * models[model].LogLikelihood(pentamers);
        }

        if (IsLoneLongRead(segment) && profiles.Graph.Noise.PoorLongReads > 0)
        {
            for (var model = clusters.Length; model < models.Length; model++)
            {
                composition[model] -= weight * ErrorShift * profiles[segment].Length;
            }
        }

        var gc = SegmentProfiles.GcOf(pentamers);
        return Observe(segment, composition, composition, gc, isAtFork ? UnusualDepthAtFork : UnusualDepth);
    }

    private Observation Observe(int number, double[] composition, double[] plain, double gc, double unusualDepth)
    {
        // A segment that ends at a fork does not end for lack of reads.
        var segment = profiles.IsAtFork(number) ? profiles[number] with { OpenEnds = 0 } : profiles[number];
        var (fragments, exposure) = (segment.Fragments, segment.Exposure);
        var depth = new DepthModel(
            fragments,
            exposure,
            depthVariance * (1 + (PatchLength / segment.Length)),
            unusualDepth
        );
        var logBias = seeds.GcBias.LogFactor(gc);
        var logPoor = Math.Log(ChanceOfPoorReads(number));
        var fractions = profiles.SampleFractions(number);
        var unusualSamples = Math.Log(UnusualSamples) + anySamples.LogLikelihood(fractions, fragments);
        var resemblance = new double[clusters.Length];
        var abundance = new double[clusters.Length];
        for (var i = 0; i < clusters.Length; i++)
        {
            var logDepth = clusters[i].LogDepth + logBias;
            var ofDepth = depth.LogLikelihood(logDepth);
            abundance[i] = double.IsFinite(logPoor) ? LogSpace.Sum(ofDepth, logPoor + logDepth) : ofDepth;
            var samples =
                fractions.Length > 1
                    ? LogSpace.Sum(sampleModels[i].LogLikelihood(fractions, fragments), unusualSamples)
                    : 0;
            abundance[i] += samples;
            resemblance[i] = plain[i] + samples;
        }

        var ofSamples = backgroundSamples.LogLikelihood(fractions, fragments);
        var levels = Array.ConvertAll(BackgroundLevels, level =>
            ofSamples
            + new NegativeBinomial(fragments, exposure, level.Shape).LogLikelihood(level.Depth, Math.Log(level.Depth))
        );
        var isRepeat = profiles.IsAtFork(number) && IsDeepLikeNoCluster(Math.Log(segment.Depth) - logBias);
        return new Observation(
            composition,
            resemblance,
            abundance,
            levels,
            segment.Bases * Math.Exp(-logBias),
            isRepeat
        );
    }

    /// <summary>The chance that a genome's read stays alone for its errors, however deep the genome.</summary>
    private double ChanceOfPoorReads(int number)
    {
        var segment = profiles[number];
        if (seeds.OfSegment[number] >= 0 || segment.Fragments >= Seeds.MinFragments)
        {
            return 0;
        }

        var isMatched = profiles
            .LinksOf(number)
            .Any(link =>
                link.Kind == LinkKind.Branch
                && link.Matched >= MinMatchedFraction * segment.Length
                && seeds.OfSegment[link.Other(number)] >= 0
            );
        return isMatched ? 1
            : IsLoneLongRead(number) ? profiles.Graph.Noise.PoorLongReads
            : 0;
    }

    private bool IsLoneLongRead(int segment) =>
        profiles[segment].Fragments < Seeds.MinFragments
        && ReadKind.IsLong(profiles[segment].Bases / Math.Max(1, profiles.ReadsIn(segment)));

    private bool IsDeepLikeNoCluster(double logDepth) =>
        clusters.Count(cluster => logDepth - cluster.LogDepth > LogRepeatCopies) > clusters.Length / 2
        && clusters.All(cluster => Math.Abs(logDepth - cluster.LogDepth) > LogRepeatCopies / 2);

    private double StudentT(double misfit)
    {
        var dimensions = seeds.Composition.Dimensions;
        return -(TailDegrees + dimensions) / 2 * Math.Log(TailDegrees + (dimensions * misfit));
    }
}
