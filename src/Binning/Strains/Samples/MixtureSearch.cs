using Bwtbin.Binning.Tunings;
using Bwtbin.Index;

namespace Bwtbin.Binning.Strains;

/// <summary>Finds how many strains some sites show, by adding one at a time.</summary>
internal static class MixtureSearch
{
    // Each strain is split in so many ways. Each way gets a few steps, and the best goes on until it hardly gains.
    private const int Splits = 3;
    private const int StepsOfTrial = 10;
    private const int MaxSteps = 100;
    private const double MinGainOfStep = 0.02;

    public static Mixture Best(CoreSites core)
    {
        var best = new Mixture([Array.ConvertAll(core.Fragments, _ => 1.0)]);
        if (!core.AreMany(core.Sites))
        {
            return best;
        }

        var step = Math.Max(1, core.Sites.Count / Tuning.Strains.SitesFitted);
        List<SiteCounts> sites = [.. core.Sites.Where((_, i) => i % step == 0)];

        // The Bayesian information criterion, for a fraction of each sample.
        var cost = (1 + core.Fragments.Count(fragments => fragments > 0)) * Math.Log(sites.Count) / 2;
        for (best = Converged(best, sites, MaxSteps); best.Count < StrainShares.MaxStrains;)
        {
            var trials = Starts(best, sites).Select(start => Converged(start, sites, StepsOfTrial));
            var next = Converged(trials.MaxBy(trial => trial.LogLikelihood)!, sites, MaxSteps);
            if (next.LogLikelihood - best.LogLikelihood < cost || !HasOnlyStrains(next, core))
            {
                break;
            }

            best = next;
        }

        return best;
    }

    /// <summary>By strain, the fraction of the sites between strains at which the samples tell its base.</summary>
    public static double[] Resolved(Mixture mixture, CoreSites core)
    {
        var (known, sites, chances) = (new double[mixture.Count], 0, new double[mixture.Sets + 1]);
        foreach (var site in core.Sites)
        {
            mixture.Explain(site, chances);
            var between = chances[1..^2].Sum();
            for (var strain = 0; 2 * between > 1 && strain < mixture.Count; strain++)
            {
                var has = Enumerable.Range(1, mixture.Sets - 2).Sum(set => ((set >> strain) & 1) * chances[set]);
                known[strain] += Math.Max(has, between - has) >= Tuning.Strains.MinChanceOfKnown * between ? 1 : 0;
            }

            sites += 2 * between > 1 ? 1 : 0;
        }

        return Array.ConvertAll(known, count => count / Math.Max(1, sites));
    }

    /// <summary>A new strain starts with the shares that the allele of some site has.</summary>
    private static IEnumerable<Mixture> Starts(Mixture mixture, List<SiteCounts> sites)
    {
        var random = SplitMix.For(seed: 0, mixture.Count);
        for (var start = 0; start < Splits * mixture.Count; start++)
        {
            var site = sites[random.Next(sites.Count)];
            double[] parts = [.. site.With.Zip(site.Without, (with, without) => (with + 1.0) / (with + without + 2))];
            yield return mixture.Split(start % mixture.Count, parts);
        }
    }

    private static Mixture Converged(Mixture mixture, List<SiteCounts> sites, int steps)
    {
        for (var gain = double.PositiveInfinity; steps > 0 && gain > MinGainOfStep; steps--)
        {
            var next = mixture.Improved(sites);
            (gain, mixture) = (next.LogLikelihood - mixture.LogLikelihood, next);
        }

        return mixture;
    }

    /// <summary>
    /// A strain has alleles of its own, and lies all over the genome. What merely fits the drift of other strains'
    /// shares has none, and a relative or a paralog lies in a few genes.
    /// </summary>
    private static bool HasOnlyStrains(Mixture mixture, CoreSites core)
    {
        var (chances, all) = (new double[mixture.Sets + 1], mixture.Sets - 1);
        return Enumerable
            .Range(0, mixture.Count)
            .Select(strain => (Alone: 1 << strain, Sites: core.Sites.FindAll(site => IsPrivate(site, 1 << strain))))
            .All(strain => core.AreSpread(strain.Sites) || IsEverywhere(strain.Alone, strain.Sites, mixture, core));

        bool IsPrivate(SiteCounts site, int alone)
        {
            mixture.Explain(site, chances);
            return chances[alone] + chances[all ^ alone] >= Tuning.Strains.MinChanceOfPrivate;
        }
    }

    /// <summary>
    /// Strains that have recombined differ in only a part of the genome. But the rest has the reads of both, so the
    /// samples have the same shares of it as of those sites. A relative adds its reads at its sites alone.
    /// </summary>
    private static bool IsEverywhere(int alone, List<SiteCounts> sites, Mixture mixture, CoreSites core)
    {
        double[] atSites =
        [
            .. core.Fragments.Select((_, i) => sites.Sum(site => site.With[i] + site.Without[i] + 1e-3)),
        ];
        var shares = mixture.SharesOf(atSites);
        var (withIt, withoutIt) = (Divergence(shares.All), Divergence(shares.All ^ alone));
        return core.AreMany(sites)
            && sites.DistinctBy(site => site.Position / Tuning.Strains.MinWindow).Count()
                >= Tuning.Strains.MinPrivateSites
            && withoutIt > Math.Max(Tuning.Strains.MinDivergenceOfSamples, Tuning.Strains.ExcessOfDivergence * withIt);

        double Divergence(int set) =>
            core
                .Fragments.Select(own => own / core.Fragments.Sum())
                .Zip(
                    shares[set],
                    (usual, share) => usual > 0 ? usual * Math.Log(usual * shares.Totals[set] / share) : 0
                )
                .Sum();
    }
}
