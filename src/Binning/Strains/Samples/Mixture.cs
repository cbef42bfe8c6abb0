using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Strains;

/// <summary>
/// Strains as a model of alleles. Each site's allele is carried by some set of them, so its share in a sample is the
/// sum of theirs (as in DESMAN; Quince et al. 2017). Or the site is a paralog's, and has one share in all samples.
/// </summary>
internal sealed class Mixture
{
    private readonly double[][] fractions;

    // By set and sample, the chance that a molecule has the allele, its log, and the log of the opposite.
    private readonly (double With, double LogWith, double LogWithout)[][] alleles;
    private readonly double[] logPriors;

    /// <param name="fractions">By strain, its fraction of each sample.</param>
    /// <param name="priors">By set, how many sites it carries; and last, how many are paralogs'.</param>
    public Mixture(double[][] fractions, double[]? priors = null)
    {
        this.fractions = fractions;
        Priors = priors ?? [.. Enumerable.Repeat(1.0 / (Sets + 1), Sets + 1)];
        logPriors = Array.ConvertAll(Priors, Math.Log);
        var (sums, miscall) = (new StrainShares(fractions), Tuning.Strains.Miscall);
        alleles =
        [
            .. Enumerable
                .Range(0, Sets)
                .Select(set =>
                    sums[set]
                        .Zip(sums[sums.All], (own, all) => double.Lerp(miscall, 1 - miscall, own / all))
                        .Select(chance => (chance, Math.Log(chance), Math.Log(1 - chance)))
                        .ToArray()
                ),
        ];
    }

    public int Count => fractions.Length;

    public int Sets => 1 << Count;

    public double[] Priors { get; }

    /// <summary>That of the sites which this mixture was last improved on.</summary>
    public double LogLikelihood { get; private init; } = double.NegativeInfinity;

    /// <summary>The strains' shares, given the fragments of each sample.</summary>
    public StrainShares SharesOf(double[] fragments) =>
        new(Array.ConvertAll(fractions, strain => strain.Zip(fragments, (own, all) => own * all).ToArray()));

    /// <summary>One more strain, which takes some part of another's fraction of each sample.</summary>
    public Mixture Split(int strain, double[] parts)
    {
        double[][] more = [.. fractions, [.. fractions[strain].Zip(parts, (own, part) => own * part)]];
        more[strain] = [.. fractions[strain].Zip(more[^1], (own, taken) => own - taken)];
        return new Mixture(more);
    }

    /// <summary>
    /// Fills in the chance of each set to carry a site, and of a paralog. Returns the log likelihood.
    /// </summary>
    public double Explain(SiteCounts site, Span<double> chances)
    {
        var best = chances[Sets] = logPriors[Sets] + site.OfParalog;
        for (var set = 0; set < Sets; set++)
        {
            var (sum, own) = (logPriors[set], alleles[set]);
            for (var sample = 0; sample < own.Length; sample++)
            {
                sum += (site.With[sample] * own[sample].LogWith) + (site.Without[sample] * own[sample].LogWithout);
            }

            best = Math.Max(best, chances[set] = sum);
        }

        double total = 0;
        foreach (ref var chance in chances)
        {
            total += chance = chance > best - Tuning.Bins.Negligible ? Math.Exp(chance - best) : 0;
        }

        foreach (ref var chance in chances)
        {
            chance /= total;
        }

        return best + Math.Log(total);
    }

    /// <summary>One step of expectation maximisation.</summary>
    public Mixture Improved(List<SiteCounts> sites)
    {
        var samples = fractions[0].Length;
        var counts = new (double With, double Without)[Sets, samples];
        var (carried, chances, logLikelihood) = (new double[Sets + 1], new double[Sets + 1], 0.0);
        foreach (var site in sites)
        {
            logLikelihood += Explain(site, chances);
            for (var set = 0; set <= Sets; set++)
            {
                carried[set] += chances[set];
                for (var sample = 0; set < Sets && chances[set] > 0 && sample < samples; sample++)
                {
                    counts[set, sample].With += chances[set] * site.With[sample];
                    counts[set, sample].Without += chances[set] * site.Without[sample];
                }
            }
        }

        var next = Array.ConvertAll(fractions, _ => new double[samples]);
        for (var sample = 0; sample < samples; sample++)
        {
            var molecules = Enumerable.Range(0, Count).Select(strain => MoleculesOf(strain, sample)).ToList();
            foreach (var (strain, own) in molecules.Index())
            {
                next[strain][sample] = own / molecules.Sum();
            }
        }

        // The contig has the commoner allele, wherever it came from. So which side of a split differs from it says
        // nothing.
        var priors = carried.Select((own, set) => set < Sets ? (own + carried[Sets - 1 - set]) / 2 : own);
        return new Mixture(next, [.. priors.Select(own => (own + 1) / (sites.Count + Sets + 1))])
        {
            LogLikelihood = logLikelihood,
        };

        // One more than the sites give, so that no fraction is ever 0.
        double MoleculesOf(int strain, int sample)
        {
            var (sum, miscall) = (0.0, Tuning.Strains.Miscall);
            for (var set = 0; set < Sets; set++)
            {
                var (own, all) = (StrainShares.Has(set, strain) ? 1 - miscall : miscall, alleles[set][sample].With);
                sum += (counts[set, sample].With * own / all) + (counts[set, sample].Without * (1 - own) / (1 - all));
            }

            return 1 + (sum * fractions[strain][sample]);
        }
    }
}
