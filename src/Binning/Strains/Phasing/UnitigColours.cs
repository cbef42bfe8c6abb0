using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Strains;

/// <summary>A unitig of one strain's long reads, or of several strains where those are alike.</summary>
/// <param name="Length">Its bases.</param>
/// <param name="Genotype">The alleles that its reads agree on.</param>
/// <param name="Windows">By site, the number of the window that it lies in.</param>
/// <param name="Reads">By sample, its bases of reads over the length of a usual read.</param>
internal sealed record PhasedUnitig(int Length, Genotype Genotype, Dictionary<int, int> Windows, double[] Reads)
{
    /// <summary>The alleles of the reads at each of its ends.</summary>
    public Genotype[] Ends { get; init; } = [];
}

/// <summary>
/// Sorts unitigs into strains. Two that differ at the sites they share lie side by side, and are of two strains. So a
/// strain is followed across a break in its own unitigs as long as another's goes on, or its own
/// ends agree. Depth decides the rest.
/// </summary>
internal sealed class UnitigColours
{
    private readonly List<PhasedUnitig> unitigs;
    private readonly Dictionary<(int One, int Other), int> conflicts;
    private readonly List<(int Other, double Odds)>[] neighbours;

    public UnitigColours(List<PhasedUnitig> unitigs)
    {
        this.unitigs = unitigs;
        var stacks = StacksOf(unitigs.Select(unitig => unitig.Genotype));
        var heights = stacks.Select(stack => stack.Length).OrderDescending();
        var height = heights.ElementAtOrDefault((int)(Tuning.Strains.MinShareOfStack * stacks.Count));
        Count = Math.Clamp(height, 1, StrainShares.MaxStrains);
        (Sets, Blocks) = (new int[unitigs.Count], new int[unitigs.Count]);
        var differences = PairsIn(stacks.Where(stack => stack.Length <= Count + 1)).Where(site => !site.Agree);
        conflicts = Rivalry.Conflicts(
            unitigs,
            Count,
            differences.Select(one => (one.Pair, Genotype.SiteOf(one.Allele)))
        );
        neighbours = Neighbours();
        if (Count > 1)
        {
            // The unitigs that differ most surely from each other start one strain each. Any two may have a paralog.
            var starts = stacks
                .Where(stack => stack.Length >= Count)
                .Select(stack =>
                    stack.Select(one => one.Owner).OrderByDescending(i => unitigs[i].Length).Take(Count).ToArray()
                );
            Colour(
                starts.MaxBy(own =>
                    own.Min(one =>
                        own.Where(other => other != one).Min(other => conflicts.GetValueOrDefault((one, other)))
                    )
                )!
            );
        }
    }

    /// <summary>The number of strains.</summary>
    public int Count { get; }

    /// <summary>By unitig, its strains.</summary>
    public int[] Sets { get; }

    /// <summary>By unitig, its phase block. Which strain of one block is which of another is a guess.</summary>
    public int[] Blocks { get; }

    /// <summary>By unitig, its strains; or none, if it lies in a block so small that it is better left out.</summary>
    public int[] KeptSets()
    {
        var lengths = Blocks
            .Zip(unitigs)
            .AggregateBy(one => one.First, 0.0, (sum, one) => sum + one.Second.Length)
            .ToDictionary();
        return
        [
            .. Sets.Zip(
                Blocks,
                (set, block) => lengths[block] < Tuning.Strains.MinShareOfBlock * lengths.Values.Max() ? 0 : set
            ),
        ];
    }

    /// <summary>
    /// By strain, the fraction of its sites that lie in the largest block, and where it has only one base.
    /// </summary>
    public double[] Resolved()
    {
        var largest = Blocks
            .Index()
            .AggregateBy(one => one.Item, 0, (sum, one) => sum + unitigs[one.Index].Genotype.Alleles.Length)
            .MaxBy(block => block.Value)
            .Key;
        return
        [
            .. Enumerable
                .Range(0, Count)
                .Select(strain =>
                    Math.Max(0, SitesOf(strain, largest) - ConflictsIn(strain))
                    / Math.Max(1, SitesOf(strain, block: null))
                ),
        ];

        int ConflictsIn(int strain) =>
            conflicts.Sum(pair => StrainShares.Has(Sets[pair.Key.One] & Sets[pair.Key.Other], strain) ? pair.Value : 0);

        double SitesOf(int strain, int? block) =>
            unitigs
                .Where((_, i) => StrainShares.Has(Sets[i], strain) && Blocks[i] == (block ?? Blocks[i]))
                .Sum(unitig => (double)unitig.Genotype.Alleles.Length);
    }

    /// <summary>For each site, the genotypes that have it, by their numbers.</summary>
    private static List<(int Owner, int Allele)[]> StacksOf(IEnumerable<Genotype> genotypes) =>
        [
            .. genotypes
                .SelectMany((genotype, number) => genotype.Alleles.Select(allele => (Owner: number, Allele: allele)))
                .GroupBy(one => Genotype.SiteOf(one.Allele))
                .Select(site => site.ToArray()),
        ];

    private static IEnumerable<((int One, int Other) Pair, int Allele, bool Agree)> PairsIn(
        IEnumerable<(int Owner, int Allele)[]> stacks
    ) =>
        from stack in stacks
        from one in stack
        from other in stack
        where one.Owner != other.Owner
        select ((one.Owner, other.Owner), one.Allele, one.Allele == other.Allele);

    /// <summary>
    /// By unitig, the log odds that it shares a strain with some others. Conflicts count by their root, since two
    /// prophages of one strain have hundreds. An allele that two ends share counts only if they are no rivals, and no
    /// rival of theirs has it.
    /// </summary>
    private List<(int, double)>[] Neighbours()
    {
        var (lists, weight) = (unitigs.Select(_ => new List<(int, double)>()).ToArray(), Tuning.Strains.OddsOfSite);

        foreach (var ((one, other), count) in conflicts)
        {
            lists[one].Add((other, -weight * Math.Sqrt(count)));
        }

        var ends = unitigs.SelectMany((unitig, i) => unitig.Ends.Select(end => (Unitig: i, End: end))).ToList();
        var holders = unitigs
            .SelectMany(
                (unitig, i) =>
                    unitig.Ends.Append(unitig.Genotype).SelectMany(own => own.Alleles, (_, allele) => (allele, i))
            )
            .ToLookup(one => one.allele, one => one.i);
        foreach (var pair in PairsIn(StacksOf(ends.Select(one => one.End))).GroupBy(site => site.Pair))
        {
            var (one, other) = (ends[pair.Key.One].Unitig, ends[pair.Key.Other].Unitig);
            var agreement = pair.Sum(site =>
                !site.Agree ? -Tuning.Strains.SitesPerConflict
                : holders[site.Allele]
                    .Any(third => third != one && third != other && (AreRivals(one, third) || AreRivals(other, third)))
                    ? 0
                : 1
            );
            var most = AreRivals(one, other) ? 0 : Tuning.Strains.MaxOddsOfAgreement;
            lists[one].Add((other, Math.Clamp(weight * agreement, 0, most)));
        }

        return lists;

        bool AreRivals(int one, int other) =>
            conflicts.GetValueOrDefault((one, other)) >= Tuning.Strains.SitesPerConflict;
    }

    /// <summary>The unitig whose strains are surest takes them, and so on.</summary>
    private void Colour(int[] first)
    {
        var rates = Array.ConvertAll(
            first,
            i => Array.ConvertAll(unitigs[i].Reads, reads => (reads + 0.5) / unitigs[i].Length)
        );
        var (shares, perBase) = (new StrainShares(rates), rates.Sum(strain => strain.Sum()));
        var scores = unitigs.ConvertAll(unitig => ScoresOf(unitig, shares, perBase));
        var margins = scores.Select(MarginOf).ToArray();
        var block = 0;
        foreach (var (strain, unitig) in first.Index())
        {
            Take(unitig, 1 << strain);
        }

        for (var left = unitigs.Count - first.Length; left > 0; left--)
        {
            var next = Array.IndexOf(margins, margins.Max());
            if (margins[next] < Tuning.Strains.MinOddsOfPhase)
            {
                next = Enumerable.Range(0, Sets.Length).Where(i => Sets[i] == 0).MaxBy(i => unitigs[i].Length);
                block++;
            }

            Take(next, Array.IndexOf(scores[next], scores[next].Max()));
        }

        void Take(int unitig, int taken)
        {
            (Sets[unitig], Blocks[unitig], margins[unitig]) = (taken, block, double.NegativeInfinity);
            foreach (var (other, odds) in neighbours[unitig].Where(neighbour => Sets[neighbour.Other] == 0))
            {
                for (var set = 1; set <= shares.All; set++)
                {
                    scores[other][set] += (set & taken) != 0 ? odds : 0;
                }

                margins[other] = MarginOf(scores[other]);
            }
        }
    }

    /// <summary>By set, the log likelihood of a unitig's depth and of its samples.</summary>
    private static double[] ScoresOf(PhasedUnitig unitig, StrainShares shares, double perBase)
    {
        var reads = unitig.Reads.Sum();
        var depth = new NegativeBinomial(reads, perBase * unitig.Length, Tuning.Strains.ShapeOfUnitig);
        var weight = 1 / (1 + (reads / Tuning.Strains.MaxMoleculesOfContig));
        return [double.NegativeInfinity, .. Enumerable.Range(1, shares.All).Select(ScoreOf)];

        double ScoreOf(int set) =>
            depth.LogLikelihood(shares.Totals[set])
            + (
                weight * unitig.Reads.Zip(shares[set], (own, share) => own * Math.Log(share / shares.Totals[set])).Sum()
            );
    }

    /// <summary>How much better the best set is than the best that has none of its strains.</summary>
    private static double MarginOf(double[] scores)
    {
        var best = Array.IndexOf(scores, scores.Max());
        var rivals = scores.Where((_, set) => best == scores.Length - 1 ? set != best : (set & best) == 0);
        return scores[best] - rivals.Max();
    }
}
