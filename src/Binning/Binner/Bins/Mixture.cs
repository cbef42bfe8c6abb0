using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Profiles;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Bins;

/// <summary>
/// The bins and the background: all the genomes that are too rare to have a bin. Each is as likely to give a segment
/// as it is long. Rare genomes look like the relatives of some bin, or like others of their GC content.
/// </summary>
internal sealed class Mixture
{
    // A genome's islands and repeats may look like anything, so evidence beyond this counts only a little.
    private const double MaxEvidence = 7;
    private const double WeightBeyond = 0.1;

    // An rRNA operon looks alike in every genome, and its neighbours know better whose it is.
    private const double WeightOfRepeat = 0.15;

    // Islands say little of their hosts, so among the owners of a part resemblance counts for at most this.
    private const double MaxSayOfResemblance = 3;

    // Plasmids and other deep sequence with no bin, as a fraction of the bins' length.
    private const double DeepBackground = 0.003;

    // Short segments may make a cluster this many times as long as its seeds.
    private const double MaxGrowth = 4;

    private const double ArtefactCopies = 10;
    private const int GcClasses = 25;
    private const double MinBasesOfGcClass = 20_000;
    private const int FittedSegments = 10_000;
    private const int FittingRounds = 10;

    private readonly Seeds seeds;
    private readonly SegmentProfiles profiles;
    private readonly Genomes genomes;
    private readonly BinModel[] clusters;
    private readonly Likelihoods likelihoods;
    private readonly int[] shortSegments;
    private double[] logLengths;
    private double[] logLevelLengths;
    private MarkovModel[] markovModels = [];
    private double[] logMarkovWeights = [];

    public Mixture(Seeds seeds, Genomes genomes)
    {
        this.seeds = seeds;
        this.genomes = genomes;
        profiles = seeds.Profiles;
        clusters = [.. genomes.Bins, .. genomes.Parts.Select(part => part.Model)];
        likelihoods = new Likelihoods(seeds, clusters);
        shortSegments =
        [
            .. Enumerable
                .Range(0, profiles.Count)
                .Where(segment => seeds.OfSegment[segment] < 0 && profiles[segment].Bases > 0 && !IsArtefact(segment)),
        ];
        logLengths = Array.ConvertAll(clusters, cluster => Math.Log(cluster.Length));

        // At first, half of what is in short segments is background.
        var bases = shortSegments.Sum(segment => (double)profiles[segment].Bases) / 2;
        var levels = Likelihoods.BackgroundLevels.Length;
        logLevelLengths = LevelLengths([.. Enumerable.Repeat(bases / levels, levels)]);
    }

    /// <summary>
    /// The evidence of each seed, by segment. The label after the last bin stands for the background.
    /// </summary>
    public Evidence?[] OfSeeds(RunContext run)
    {
        var evidence = new Evidence?[profiles.Count];
        run.ForEach(seeds.Count, seed =>
        {
            var seen = likelihoods.OfSeed(seed);
            evidence[seeds.SegmentNumbers[seed]] = Weigh(seen, seen.Composition[^1]);
        });
        return evidence;
    }

    /// <summary>The evidence of every segment, once the background is fitted to the short ones.</summary>
    public Evidence?[] OfAll(RunContext run)
    {
        Fit(run);
        var evidence = OfSeeds(run);
        run.ForEach(shortSegments.Length, i =>
        {
            if (i % RunContext.ItemsPerTask == 0)
            {
                run.Report("weighing short segments", i, shortSegments.Length);
            }

            var seen = likelihoods.OfShort(shortSegments[i], markovModels);
            evidence[shortSegments[i]] = Weigh(seen, LogSpace.Sum(Plus(seen.Composition, logMarkovWeights)));
        });
        return evidence;
    }

    private static double[] Plus(double[] one, double[] other)
    {
        var sum = new double[other.Length];
        for (var i = 0; i < sum.Length; i++)
        {
            sum[i] = one[i] + other[i];
        }

        return sum;
    }

    private static void AddScaled(double[] sums, double[] chances, double factor)
    {
        for (var i = 0; i < sums.Length; i++)
        {
            sums[i] += chances[i] * factor;
        }
    }

    /// <summary>A stack of reads that leads nowhere, far deeper than any genome: adapter dimers, say.</summary>
    private bool IsArtefact(int segment) =>
        profiles.LinkEndsOf(segment).IsEmpty
        && clusters.All(cluster => profiles[segment].Depth > ArtefactCopies * Math.Exp(cluster.LogDepth));

    /// <summary>Expectation maximisation of the lengths and weights, on an even sample of the short segments.</summary>
    private void Fit(RunContext run)
    {
        var stride = 1 + (shortSegments.Length / FittedSegments);
        var sample = shortSegments.Where((_, i) => i % stride == 0).ToArray();
        var own = new MarkovModel[clusters.Length];
        run.For(own.Length, i =>
            own[i] = MarkovModel.Of(clusters[i].Members.Select(seed => seeds.SegmentNumbers[seed]), profiles)
        );
        markovModels = [.. own, .. ModelsByGc(sample)];
        logMarkovWeights = [.. markovModels.Select(_ => -Math.Log(markovModels.Length))];
        var observations = new Observation[sample.Length];
        run.ForEach(sample.Length, i => observations[i] = likelihoods.OfShort(sample[i], markovModels));
        for (var round = 0; round < FittingRounds; round++)
        {
            run.Report("fitting the background", round, FittingRounds);
            var clusterBases = new double[clusters.Length];
            var levelBases = new double[logLevelLengths.Length];
            var weights = Array.ConvertAll(markovModels, _ => 1.0);
            foreach (var (segment, seen) in sample.Zip(observations))
            {
                var kinds = Plus(seen.Composition, logMarkovWeights);
                var chances = LogSpace.ToChances(ScoresOf(seen, LogSpace.Sum(kinds)));
                var levels = LogSpace.ToChances(Plus(seen.Levels, logLevelLengths));
                AddScaled(clusterBases, chances, stride * seen.BasesWithoutBias);
                AddScaled(levelBases, levels, chances[^1] * stride * profiles[segment].Bases);
                AddScaled(weights, LogSpace.ToChances(kinds), chances[^1]);
            }

            logLengths =
            [
                .. clusters.Zip(clusterBases, (cluster, bases) =>
                    Math.Log(
                        Math.Min(MaxGrowth * cluster.Length, cluster.Length + (bases / Math.Exp(cluster.LogDepth)))
                    )
                ),
            ];
            logLevelLengths = LevelLengths(levelBases);
            logMarkovWeights = Array.ConvertAll(weights, weight => Math.Log(weight / weights.Sum()));
        }
    }

    private IEnumerable<MarkovModel> ModelsByGc(int[] segments)
    {
        var classes = new Points(GcClasses + 1, SegmentProfiles.Pentamers.Count);
        var pentamers = new float[SegmentProfiles.Pentamers.Count];
        foreach (var segment in segments)
        {
            Array.Clear(pentamers);
            profiles.AddPentamers(segment, pentamers);
            Points.AddScaled(classes[(int)(GcClasses * SegmentProfiles.GcOf(pentamers))], pentamers, 1);
        }

        return Enumerable
            .Range(0, classes.Count)
            .Where(gc => SegmentProfiles.TotalOf(classes[gc]) >= MinBasesOfGcClass)
            .Select(gc => new MarkovModel([.. classes[gc]]));
    }

    private double[] LevelLengths(double[] bases) =>
        [
            .. Likelihoods.BackgroundLevels[..^1].Zip(bases, (level, own) => Math.Log((1 + own) / level.Depth)),
            Math.Log(DeepBackground * clusters.Sum(cluster => cluster.Length)),
        ];

    /// <summary>The log chance of each cluster and of the background, up to a constant.</summary>
    private double[] ScoresOf(Observation seen, double backgroundComposition) =>
        [
            .. Plus(seen.Composition, Plus(seen.Abundance, logLengths)),
            backgroundComposition + LogSpace.Sum(Plus(seen.Levels, logLevelLengths)),
        ];

    private Evidence Weigh(Observation seen, double backgroundComposition)
    {
        var scores = ScoresOf(seen, backgroundComposition);
        var bins = genomes.Bins.Count;
        double[] byBin = [.. scores.AsSpan(0, bins), scores[^1]];
        var best = scores.Max();
        foreach (
            var (i, part) in genomes.Parts.Index().Where(part => scores[bins + part.Index] > best - (2 * MaxEvidence))
        )
        {
            var owned = part.Owners.Sum(owner => owner.Chance);
            var closest = part.Owners.Max(owner => seen.Resemblance[owner.Bin]);
            var chances = LogSpace.ToChances(
                Array.ConvertAll(part.Owners, owner =>
                    Math.Log(owner.Chance) + Math.Max(-MaxSayOfResemblance, seen.Resemblance[owner.Bin] - closest)
                )
            );
            foreach (
                var (bin, chance) in part
                    .Owners.Zip(chances, (owner, own) => (owner.Bin, owned * own))
                    .Append((bins, 1 - owned))
            )
            {
                byBin[bin] = LogSpace.Sum(byBin[bin], scores[bins + i] + Math.Log(chance));
            }
        }

        byBin = seen.IsRepeat ? Array.ConvertAll(byBin, score => WeightOfRepeat * score) : byBin;
        var floor = byBin.Max() - MaxEvidence;
        return Evidence.Of(Array.ConvertAll(byBin, score => Math.Max(score, floor + ((score - floor) * WeightBeyond))));
    }
}
