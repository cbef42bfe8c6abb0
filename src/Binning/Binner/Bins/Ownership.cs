using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Bins;

/// <summary>
/// The share that each bin has in each accessory cluster. Links decide these: each from the cluster into a bin is a
/// vote. The last share belongs to no bin. A segment's own composition, samples and depth then tilt the shares.
/// </summary>
internal sealed class Ownership
{
    // An island lies at its host's depth, and the genes of a minor strain do not. So the weight of depth is fitted.
    private static readonly double[] DepthWeights = [0, 0.25, 0.5, 0.75, 1];

    private readonly int bins;
    private readonly Model model;
    private readonly (double[] Shares, double DepthWeight)[] hosts;

    public Ownership(Genomes genomes, Model model, Weigher weigher, RunContext run)
    {
        (bins, this.model) = (genomes.Bins.Count, model);
        hosts = new (double[], double)[genomes.Accessory.Count];
        run.For(hosts.Length, cluster =>
        {
            var seen = genomes.Accessory[cluster].ConvertAll(weigher.OfSeed);
            var votes = VotesOf(genomes.Accessory[cluster], seen, weigher);
            var shares = SharesBy(votes, seen);
            hosts[cluster] = (shares, DepthWeights.MaxBy(weight => LogLikelihoodOf(votes, shares, weight)));
        });
    }

    /// <summary>The log chance of each bin and of none, given that of each cluster and of the background.</summary>
    public double[] ByBin(double[] scores, Likelihoods seen)
    {
        double[] byBin = [.. scores.AsSpan(0, bins), scores[^1]];
        var best = scores.Max();
        double[]? shared = null;
        foreach (var (cluster, (shares, depthWeight)) in hosts.Index())
        {
            if (scores[bins + cluster] > best - Tuning.Bins.Negligible)
            {
                var (chance, tilted) = (Math.Exp(scores[bins + cluster] - best), Tilted(shares, seen, depthWeight));
                shared ??= new double[bins + 1];
                for (var bin = 0; bin <= bins; bin++)
                {
                    shared[bin] += chance * (bin < bins ? (1 - shares[bins]) * tilted[bin] : shares[bins]);
                }
            }
        }

        for (var bin = 0; bin <= bins && shared is not null; bin++)
        {
            byBin[bin] = best + Math.Log(double.Epsilon + Math.Exp(byBin[bin] - best) + shared[bin]);
        }

        return byBin;
    }

    private List<Vote> VotesOf(List<int> cluster, List<Likelihoods> seen, Weigher weigher) =>
        [
            .. from seed in cluster.Index()
               from link in model.Couplings.Neighbours[seed.Item]
               let bin = weigher.ClusterOf(link.Seed)
               where link.LogOdds > 0 && bin >= 0 && bin < bins
               select new Vote(seen[seed.Index], bin, Math.Pow(link.Trust, 3)),
        ];

    private double[] SharesBy(List<Vote> votes, List<Likelihoods> seen)
    {
        double[] sums = [.. Enumerable.Repeat(Tuning.Bins.MinVotes, bins), Tuning.Bins.VotesForNone];
        votes.ForEach(vote => sums[vote.Bin] += vote.Weight);
        var ownSamples = seen.Average(seed => seed.Fits[bins..].Max(SamplesOf) - seed.Fits[..bins].Max(SamplesOf));
        var isOfOneStrain = ownSamples >= Tuning.Bins.MinOddsOfOwnSamples && sums[..bins].Sum() >= 1;
        foreach (var (bin, affinity) in isOfOneStrain ? [] : seen.SelectMany(seed => AffinitiesOf(seed, 0).Index()))
        {
            sums[bin] += Tuning.Bins.VoteOfResemblance * affinity;
        }

        var total = sums.Sum();
        return Array.ConvertAll(sums, sum => sum / total);

        static double SamplesOf(Fit fit) => fit.Samples;
    }

    /// <summary>A link is as likely to lead to its seed's own host as to any other that has such genes.</summary>
    private double LogLikelihoodOf(List<Vote> votes, double[] shares, double depthWeight) =>
        votes.Sum(vote => vote.Weight * Math.Log(shares[vote.Bin] + Tilted(shares, vote.Seed, depthWeight)[vote.Bin]));

    /// <summary>The chance of each bin to be a segment's host, if it has one.</summary>
    private double[] Tilted(double[] shares, Likelihoods seen, double depthWeight)
    {
        var chances = AffinitiesOf(seen, depthWeight);
        double total = 0;
        for (var bin = 0; bin < bins; bin++)
        {
            total += chances[bin] *= shares[bin];
        }

        return Array.ConvertAll(chances, chance => chance / total);
    }

    /// <summary>Accessory genes have their host's samples, and take on a little of its composition.</summary>
    private double[] AffinitiesOf(Likelihoods seen, double depthWeight)
    {
        var fits = seen.Fits[..bins];
        var scale = new CompositionScale(
            fits.Min(fit => fit.Misfit),
            Tuning.Bins.Affinity * seen.Weight
        );
        return LogSpace.ToChances(
            Array.ConvertAll(fits, fit => scale.LogLikelihood(fit.Misfit) + fit.Samples + (depthWeight * fit.Depth))
        );
    }

    /// <summary>A link from an accessory seed into a bin.</summary>
    private readonly record struct Vote(Likelihoods Seed, int Bin, double Weight);
}
