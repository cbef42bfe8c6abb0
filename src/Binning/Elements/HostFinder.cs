using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Markers;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Strains;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Elements;

/// <summary>Names each element's host, where all the evidence together leaves little doubt.</summary>
internal sealed class HostFinder
{
    private static readonly KmerSampling Sampling = new(K: 31, Spacing: 16);

    private readonly List<Member> hosts;
    private readonly List<Spacer> spacers;
    private readonly SpacerMatcher matcher;
    private readonly MarkovChain[] chains;

    // By host, about the bases that it shares with each element, by that one's bin.
    private readonly Dictionary<int, int>[] shared;

    private HostFinder(List<Member> hosts, List<Member> elements, List<Spacer> spacers, RunContext run)
    {
        (this.hosts, this.spacers, matcher) = (hosts, spacers, new SpacerMatcher(spacers.Select(own => own.Sequence)));
        (chains, shared) = (new MarkovChain[hosts.Count], new Dictionary<int, int>[hosts.Count]);
        var holders = elements
            .SelectMany(own => HashesOf(own).Distinct(), (own, hash) => (hash, own.Bin))
            .ToLookup(own => own.hash, own => own.Bin);
        run.For(
            hosts.Count,
            host =>
            {
                run.Report("finding hosts", host, hosts.Count);
                chains[host] = new MarkovChain(
                    hosts[host].Contigs.Select(contig => MarkovChain.CountsIn(contig.Letters.Span))
                );
                shared[host] = HashesOf(hosts[host])
                    .Where(holders.Contains)
                    .Distinct()
                    .SelectMany(hash => holders[hash])
                    .AggregateBy(bin => bin, 0, (sum, _) => sum + Sampling.Spacing)
                    .ToDictionary();
            }
        );
    }

    private static ElementTuning Rules => Tuning.Elements;

    public static List<Element> Of(List<Member> members, List<Spacer> spacers, RunContext run)
    {
        var all = members.FindAll(member => member.IsElement);
        var finder = new HostFinder(all.Count > 0 ? members.FindAll(member => member.IsCell) : [], all, spacers, run);
        var elements = new Element[all.Count];
        run.For(all.Count, i => elements[i] = finder.WithHost(all[i]));
        return [.. elements];
    }

    private static IEnumerable<uint> HashesOf(Member member)
    {
        var kmers = new List<SampledKmer>();
        foreach (var contig in member.Contigs)
        {
            Sampling.Sample(contig.Letters.Span, kmers);
            foreach (var kmer in kmers)
            {
                yield return kmer.Hash;
            }
        }
    }

    /// <summary>
    /// The odds that an element follows a species or any one of its strains, and that strain if it is sure.
    /// </summary>
    private static (double Odds, int Strain) BySamples(DepthFit fit, Member host)
    {
        double[] odds = [fit.LogOdds(host.Depths), .. host.Strains.Select(fit.LogOdds)];
        var best = Array.IndexOf(odds, odds.Max());
        var isSure = odds.Count(own => own > odds[best] - Rules.MinOddsOfStrain) == 1;
        return (
            odds.Aggregate((sum, own) => LogSpace.Sum(sum, own)) - Math.Log(odds.Length),
            isSure && odds[best] > 0 ? best : 0
        );
    }

    private Element WithHost(Member member)
    {
        var inCircles = member.Genome.Sum(contig => contig.IsCircular ? (long)contig.Letters.Length : 0);
        var length = member.Genome.Sum(contig => (long)contig.Letters.Length);
        var element = new Element(member.Bin, member.Annotation.Class, length, 2 * inCircles > length);
        var (matches, fit) = (SpacersOf(member), new DepthFit(member, hosts));
        var counts = member
            .Contigs.Select(contig => MarkovChain.CountsIn(contig.Letters.Span))
            .Aggregate((sum, own) => [.. sum.Zip(own, (one, other) => one + other)]);
        var gc = Math.Clamp(member.Annotation.GcContent ?? 0.5, double.Epsilon, 1 - 1e-9);
        var byChance = -LogSpace.Entropy(gc) - Math.Log(2);
        var options = hosts.Select(OptionOf).ToList();
        double[] odds =
        [
            Math.Log(Rules.ChanceOfNoHost / (1 - Rules.ChanceOfNoHost) * Math.Max(1, hosts.Count)),
            .. options.Select(own => own.Odds),
        ];
        return LogSpace
                .ToChances(odds)
                .Skip(1)
                .Zip(options)
                .FirstOrDefault(own => own.First >= Rules.MinChance && own.Second.IsEnough)
                .Second.Named
            ?? element;

        (Element? Named, double Odds, bool IsEnough) OptionOf(Member host, int number)
        {
            var (isPlasmid, count) = (element.Class == ElementClass.Plasmid, matches.GetValueOrDefault(host.Bin));
            var (bySamples, strain) = BySamples(fit, host);
            var copies = member.Depths.Sum() / (strain > 0 ? host.Strains[strain - 1] : host.Depths).Sum();
            var bases = shared[number].GetValueOrDefault(member.Bin);
            var byWords = Rules.OddsOfComposition * (chains[number].LogLikelihood(counts) - byChance);
            var least = element.Class == ElementClass.Virus ? Rules.MinOddsOfVirus : double.NegativeInfinity;
            (HostEvidence Kind, double Odds)[] signs =
            [
                (
                    HostEvidence.Spacers,
                    Math.Min(count, Rules.MaxSpacers) * (isPlasmid ? Rules.OddsOfSpacerOfPlasmid : Rules.OddsOfSpacer)
                ),
                (
                    HostEvidence.Links,
                    2 * bases > member.Length ? Rules.OddsOfCopy
                    : bases >= Rules.MinShared ? Rules.OddsOfShared
                    : 0
                ),
                (HostEvidence.Samples, Math.Max(least, bySamples)),
                (
                    HostEvidence.Composition,
                    Math.Max(least, Math.Clamp(byWords, Rules.MinOddsOfComposition, Rules.MaxOddsOfComposition))
                ),
            ];
            var heeded = Array.FindAll(signs, sign => sign.Odds >= Rules.WeakSign);
            var isOdd = element.Class != ElementClass.Virus && (copies < Rules.MinCopies || copies > Rules.MaxCopies);
            var named = element with
            {
                Host = host.Bin,
                Strain = strain,
                Copies = copies,
                Spacers = count,
                Evidence = heeded.Aggregate(HostEvidence.None, (all, sign) => all | sign.Kind),
            };
            return (
                named,
                signs.Sum(sign => sign.Odds) + (isOdd ? Rules.OddsOfOddCopies : 0),
                heeded.Length > 1 || heeded.Any(sign => sign.Odds >= Rules.StrongSign)
            );
        }
    }

    /// <summary>By bin, its spacers that match an element outside the element's own arrays.</summary>
    private Dictionary<int, int> SpacersOf(Member element) =>
        (
            from contig in element.Contigs
            let arrays = CrisprArrays.In(contig.Letters.Span)
            from match in matcher.In(contig.Letters.Span)
            where !arrays.Exists(array => array.Bases.Holds(match.Start))
            select match.Spacer
        ).Distinct().CountBy(spacer => spacers[spacer].Bin).ToDictionary();
}
