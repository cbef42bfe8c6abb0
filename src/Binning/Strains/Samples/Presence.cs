using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Strains;

/// <summary>
/// Which strains have each window of a contig, by a hidden Markov model whose states are the sets of strains. A contig
/// may run from the core genome into an island of one strain, and out again.
/// </summary>
internal static class Presence
{
    public static int WindowOf(Fragment fragment, int length) =>
        Math.Clamp(fragment.Span.Middle, 0, length - 1) / Tuning.Strains.Window;

    /// <summary>By window and strain, the chance that the strain has it.</summary>
    /// <param name="contig">The fragments.</param>
    /// <param name="likelihoods">By fragment and strain, the chance of its sample and its alleles.</param>
    /// <param name="model">The strains.</param>
    public static double[][] Of(ContigSites contig, double[] likelihoods, StrainModel model)
    {
        var (states, shares) = (Emissions(contig, likelihoods, model), model.Shares);
        var before = new double[states.Length][];
        for (var window = 0; window < states.Length; window++)
        {
            before[window] = window == 0 ? Start(shares) : Step(before[window - 1], states[window - 1]);
        }

        var (presence, after) = (new double[states.Length][], Array.ConvertAll(states[0], _ => 1.0));
        for (var window = states.Length - 1; window >= 0; window--)
        {
            var (own, total) = (presence[window] = new double[shares.Count], 0.0);
            for (var set = 1; set <= shares.All; set++)
            {
                var chance = before[window][set] * states[window][set] * after[set];
                total += chance;
                for (var strain = 0; strain < own.Length; strain++)
                {
                    own[strain] += StrainShares.Has(set, strain) ? chance : 0;
                }
            }

            presence[window] = Array.ConvertAll(own, chance => chance / total);
            after = Step(after, states[window]);
        }

        return presence;
    }

    /// <summary>A contig is as likely to start in the core genome as anywhere else.</summary>
    private static double[] Start(StrainShares shares) =>
        [0, .. Enumerable.Repeat(1.0, shares.All - 1), shares.All - 1];

    private static double[] Step(double[] chances, double[] emissions)
    {
        double[] next = [.. chances.Zip(emissions, (chance, emission) => chance * emission)];
        var total = next.Sum();
        for (var set = 1; set < next.Length; set++)
        {
            next[set] = double.Lerp(next[set] / total, 1.0 / (next.Length - 1), Tuning.Strains.Switch);
        }

        return next;
    }

    private static double[][] Emissions(ContigSites contig, double[] likelihoods, StrainModel model)
    {
        var (width, strays, shares) = (Tuning.Strains.Window, Tuning.Strains.Strays, model.Shares);
        double[][] bySample =
        [
            .. shares.Totals.Select(
                (total, set) =>
                    shares[set]
                        .Zip(shares[shares.All], (own, all) => Math.Log(double.Lerp(own / all / total, 1, strays)))
                        .ToArray()
            ),
        ];
        var counts = new int[((contig.Length - 1) / width) + 1];
        var logs = Array.ConvertAll(counts, _ => new double[shares.All + 1]);
        var ofSamples = Array.ConvertAll(counts, _ => new double[shares.All + 1]);
        Span<double> sums = stackalloc double[shares.All + 1];
        foreach (var (i, fragment) in contig.Fragments.Index().Where(fragment => !fragment.Item.IsCopy))
        {
            var window = WindowOf(fragment, contig.Length);
            StrainShares.SumBySet(likelihoods.AsSpan(i * shares.Count, shares.Count), sums);
            counts[window]++;
            for (var set = 1; set < shares.All; set++)
            {
                logs[window][set] += Math.Log(double.Lerp(sums[set] / sums[^1] / shares.Totals[set], 1, strays));
                ofSamples[window][set] += bySample[set][fragment.Sample];
            }
        }

        // Strains that differ every few bases leave few windows without a site, but for those in conserved genes.
        var withSites = contig.Sites.Select(site => site.Position / width).ToHashSet();
        double[] ofNoSite =
        [
            .. shares.Totals.Select((_, set) =>
                Math.Log(double.Lerp(Math.Exp(-width * model.DistanceWithin(set)), 1, Tuning.Strains.ShareConserved))
            ),
        ];
        foreach (var (window, own) in logs.Index())
        {
            // Near an end, the reads may lie in the next contig. So depth says nothing there.
            var isInner = window > 0 && window < logs.Length - 2;
            var depth = new NegativeBinomial(counts[window], model.PerBase * width, Tuning.Strains.ShapeOfDepth);
            own[0] = double.NegativeInfinity;
            for (var set = 1; set <= shares.All; set++)
            {
                // Alleles that seem to need a further strain may be those of two copies in one.
                own[set] = Math.Max(own[set], ofSamples[window][set] - Tuning.Strains.OddsAgainstParalogs);
                own[set] += withSites.Contains(window) ? 0 : ofNoSite[set];
                own[set] += isInner ? depth.LogLikelihood(shares.Totals[set]) : 0;
            }
        }

        return Array.ConvertAll(logs, LogSpace.ToChances);
    }
}
