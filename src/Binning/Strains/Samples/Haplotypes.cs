using Bwtbin.Binning.Tunings;
using MathNet.Numerics;

namespace Bwtbin.Binning.Strains;

/// <summary>
/// Each strain's alleles along one contig, and so the strain of each fragment. Three things inform each other in turn:
/// a fragment's sample and alleles say which strain it is of, the fragments over a site say which strains carry it, and
/// those in a window say which strains have that at all. So a read or pair ties the alleles that it covers together.
/// </summary>
internal sealed class Haplotypes
{
    // The products over a site are scaled up again after so many fragments.
    private const int FragmentsPerScaling = 32;

    // No set of strains is rarer as a carrier than this, whatever the core genome showed.
    private const double MinPrior = 0.02;

    private readonly ContigSites contig;
    private readonly StrainShares shares;
    private readonly int strains;

    // By site and strain, the chance that a molecule has the allele.
    private readonly double[] alleles;

    // By fragment and strain, the chance of its sample and its alleles, up to a factor.
    private readonly double[] likelihoods;
    private readonly double[][]? presence;

    /// <param name="contig">Its sites and fragments.</param>
    /// <param name="model">The strains.</param>
    public Haplotypes(ContigSites contig, StrainModel model)
    {
        (this.contig, shares, strains) = (contig, model.Shares, model.Shares.Count);
        alleles = [.. Enumerable.Repeat(0.5, contig.Sites.Length * strains)];
        likelihoods = new double[contig.Fragments.Length * strains];
        WeighFragments();
        for (var round = 0; round < Tuning.Strains.Rounds; round++)
        {
            WeighSites(model.Priors);
            WeighFragments();
            presence = Presence.Of(contig, likelihoods, model);
        }
    }

    /// <summary>Fills in the chance that a fragment is of each strain.</summary>
    public void ChancesOf(int fragment, Span<double> chances) => WeightsOf(fragment, least: 0, chances);

    /// <summary>About how many of the contig's bases a strain has.</summary>
    public double LengthOf(int strain) => contig.Length * presence!.Average(window => window[strain]);

    private static void Normalise(Span<double> values)
    {
        double total = 0;
        foreach (var value in values)
        {
            total += value;
        }

        foreach (ref var value in values)
        {
            value /= total;
        }
    }

    private double ChanceOf(Call call, int strain) =>
        call.Has ? alleles[(call.Site * strains) + strain] : 1 - alleles[(call.Site * strains) + strain];

    private void WeightsOf(int fragment, double least, Span<double> weights)
    {
        var present = presence?[Presence.WindowOf(contig.Fragments[fragment], contig.Length)];
        for (var strain = 0; strain < strains; strain++)
        {
            weights[strain] = likelihoods[(fragment * strains) + strain] * Math.Max(least, present?[strain] ?? 1);
        }

        Normalise(weights);
    }

    private void WeighFragments()
    {
        foreach (var (i, fragment) in contig.Fragments.Index())
        {
            var own = likelihoods.AsSpan(i * strains, strains);
            for (var strain = 0; strain < strains; strain++)
            {
                own[strain] = double.Epsilon + shares[1 << strain][fragment.Sample];
            }

            foreach (var call in contig.CallsOf(fragment))
            {
                for (var strain = 0; strain < strains; strain++)
                {
                    own[strain] *= ChanceOf(call, strain);
                }

                Normalise(own);
            }

            foreach (ref var chance in own)
            {
                chance = Math.Max(float.Epsilon, chance);
            }
        }
    }

    /// <summary>A fragment speaks of a site by all that is known of it apart from that site.</summary>
    private void WeighSites(double[] priors)
    {
        var (sets, miscall) = (shares.All + 1, Tuning.Strains.Miscall);
        double[] products = [.. Enumerable.Repeat(1.0, contig.Sites.Length * sets)];
        var counts = new (int With, int All, double LogScale)[contig.Sites.Length];
        Span<double> weights = stackalloc double[strains], apart = stackalloc double[strains];
        Span<double> sums = stackalloc double[sets];
        foreach (var (i, fragment) in contig.Fragments.Index().Where(fragment => !fragment.Item.IsCopy))
        {
            WeightsOf(i, Tuning.Strains.Strays, weights);
            foreach (var call in contig.CallsOf(fragment))
            {
                for (var strain = 0; strain < strains; strain++)
                {
                    apart[strain] = weights[strain] / ChanceOf(call, strain);
                }

                StrainShares.SumBySet(apart, sums);
                var own = products.AsSpan(call.Site * sets, sets);
                var scale = (1 - (2 * miscall)) / sums[^1];
                for (var set = 0; set < sets; set++)
                {
                    own[set] *= miscall + (scale * sums[call.Has ? set : shares.All ^ set]);
                }

                ref var count = ref counts[call.Site];
                count.With += call.Has ? 1 : 0;
                if (++count.All % FragmentsPerScaling == 0)
                {
                    count.LogScale += Math.Log(own.ToArray().Sum());
                    Normalise(own);
                }
            }
        }

        foreach (var (site, (with, all, logScale)) in counts.Index())
        {
            var own = products.AsSpan(site * sets, sets);
            var ofParalog = SpecialFunctions.BetaLn(with + 1, all - with + 1) - logScale;
            var paralog = Math.Max(MinPrior, priors[^1]) * Math.Exp(Math.Min(ofParalog, Tuning.Bins.Negligible));
            var total = paralog;
            apart.Fill(paralog * (with + 1) / (all + 2));
            for (var set = 0; set < sets; set++)
            {
                var chance = own[set] * Math.Max(MinPrior, priors[set]);
                total += chance;
                for (var strain = 0; strain < strains; strain++)
                {
                    apart[strain] += StrainShares.Has(set, strain) ? chance : 0;
                }
            }

            for (var strain = 0; strain < strains; strain++)
            {
                alleles[(site * strains) + strain] = double.Lerp(miscall, 1 - miscall, apart[strain] / total);
            }
        }
    }
}
