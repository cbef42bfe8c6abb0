using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Bins;

/// <summary>
/// The share that each bin has in each accessory cluster. Links decide these: each from the cluster into a bin is a
/// vote. The last share belongs to no bin.
/// </summary>
internal sealed class Ownership
{
    // Each seed also votes a little for the bins that it resembles, and no bin is ruled out.
    private const double VoteOfResemblance = 0.05;
    private const double MinVotes = 1e-3;
    private const double VotesForNone = 0.5;

    // Seeds whose samples fit no bin, by so many log odds each, come and go together: they are the genes of one strain.
    // Any links then name its species, whatever the genes resemble.
    private const double MinOddsOfOwnSamples = 3;

    // A cluster whose log chance lies this far below the best adds nothing.
    private const double Negligible = 10;

    private readonly int bins;
    private readonly Model model;
    private readonly double[][] shares;

    public Ownership(Genomes genomes, Model model, Weigher weigher, RunContext run)
    {
        (bins, this.model) = (genomes.Bins.Count, model);
        shares = new double[genomes.Accessory.Count][];
        run.For(shares.Length, cluster => shares[cluster] = SharesIn(genomes.Accessory[cluster], weigher));
    }

    /// <summary>The log chance of each bin and of none, given that of each cluster and of the background.</summary>
    public double[] ByBin(double[] scores, Likelihoods seen)
    {
        double[] byBin = [.. scores.AsSpan(0, bins), scores[^1]];
        var (best, affinities) = (scores.Max(), default(double[]));
        var shared = new double[bins + 1];
        for (var cluster = 0; cluster < shares.Length; cluster++)
        {
            if (scores[bins + cluster] > best - Negligible)
            {
                Share(Math.Exp(scores[bins + cluster] - best), shares[cluster], affinities ??= AffinitiesOf(seen));
            }
        }

        for (var bin = 0; bin <= bins && affinities is not null; bin++)
        {
            byBin[bin] = best + Math.Log(double.Epsilon + Math.Exp(byBin[bin] - best) + shared[bin]);
        }

        return byBin;

        void Share(double chance, double[] own, double[] tilts)
        {
            double total = 0;
            for (var bin = 0; bin < bins; bin++)
            {
                total += own[bin] * tilts[bin];
            }

            for (var bin = 0; bin <= bins; bin++)
            {
                shared[bin] += chance * own[bin] * (bin < bins ? (1 - own[bins]) * tilts[bin] / total : 1);
            }
        }
    }

    private double[] SharesIn(List<int> cluster, Weigher weigher)
    {
        double[] votes = [.. Enumerable.Repeat(MinVotes, bins), VotesForNone];
        foreach (var seed in cluster)
        {
            foreach (var link in model.Couplings.Neighbours[seed].Where(link => link.LogOdds > 0))
            {
                if (weigher.ClusterOf(link.Seed) is >= 0 and var bin && bin < bins)
                {
                    votes[bin] += Math.Pow(link.Trust, 3);
                }
            }
        }

        var seen = cluster.ConvertAll(weigher.OfSeed);
        var ownSamples = seen.Average(seed => seed.Fits[bins..].Max(SamplesOf) - seed.Fits[..bins].Max(SamplesOf));
        var isOfOneStrain = ownSamples >= MinOddsOfOwnSamples && votes[..bins].Sum() >= 1;
        foreach (var (bin, affinity) in isOfOneStrain ? [] : seen.SelectMany(seed => AffinitiesOf(seed).Index()))
        {
            votes[bin] += VoteOfResemblance * affinity;
        }

        var total = votes.Sum();
        return Array.ConvertAll(votes, vote => vote / total);

        static double SamplesOf(Fit fit) => fit.Samples;
    }

    /// <summary>Accessory genes have their host's samples, and take on a little of its composition.</summary>
    private double[] AffinitiesOf(Likelihoods seen)
    {
        var fits = seen.Fits[..bins];
        var scale = new CompositionScale(
            fits.Min(fit => fit.Misfit),
            model.Tuning.Affinity * seen.Weight,
            model.Tuning
        );
        return LogSpace.ToChances(Array.ConvertAll(fits, fit => scale.LogLikelihood(fit.Misfit) + fit.Samples));
    }
}
