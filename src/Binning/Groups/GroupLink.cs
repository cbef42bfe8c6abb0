using System.Runtime.InteropServices;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;

namespace Bwtbin.Binning.Groups;

/// <summary>
/// The overlaps and mates between two groups. Strengths are over the depth, so that true neighbours have about 1.
/// </summary>
/// <param name="First">The group with the lower number, from 0.</param>
/// <param name="Second">The other.</param>
/// <param name="Strength">
/// Each overlap counts as the square of its share of a full one, so that long ones decide.
/// </param>
/// <param name="UniqueStrength">The same, each weighted by the chance that it lies in sequence of one copy.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct GroupLink(int First, int Second, float Strength, float UniqueStrength)
{
    // A full overlap is seen once on each strand, and a pair of mates is as good.
    private const double MateStrength = 2;

    // Only neighbouring rows make an overlap, so a border between groups has about this many on each strand, whatever
    // the depth. More come from errors, or from many short matches in related genes, and are not counted.
    private const double OverlapsPerBorder = 5;

    /// <summary>Every link, in order of its groups.</summary>
    public static GroupLink[] Between(Partition groups, ReadEvidence evidence, PairTrust[] pairs, RunContext run)
    {
        var (catalog, depths, _, overlaps, scale) = evidence;
        var stretches = ReadGraph.StretchesOf(groups, catalog, depths);
        var fullOverlap = scale.IsLong ? overlaps.LengthAt(catalog.Count) : scale.ReadLength;
        fullOverlap = Math.Max(1, fullOverlap - scale.K + 1);
        var links = new Dictionary<Pair, (float All, float Unique, int Overlaps)>();
        overlaps.ForEachAcross(
            groups,
            (first, second, length) =>
                Add(first, second, Math.Min(1, (length - scale.K + 1) / fullOverlap), isPair: false),
            run
        );
        for (var read = 0; read < catalog.Count; read++)
        {
            if (pairs[read] != PairTrust.None)
            {
                Add(read, read + 1, 1, isPair: true);
            }
        }

        return
        [
            .. links
                .Select(link => new GroupLink(link.Key.First, link.Key.Second, link.Value.All, link.Value.Unique))
                .OrderBy(link => new Pair(link.First, link.Second).Key),
        ];

        void Add(int firstRead, int secondRead, double share, bool isPair)
        {
            if (
                Pair.Ordered(groups.Labels[firstRead] - 1, groups.Labels[secondRead] - 1) is var pair
                && pair.First != pair.Second
            )
            {
                ref var link = ref CollectionsMarshal.GetValueRefOrAddDefault(links, pair, out _);
                var one = stretches[pair.First].Depth;
                var other = stretches[pair.Second].Depth;
                var strength = isPair
                    ? MateStrength / Math.Min(one, other)
                    : share * share / Math.Min(Math.Min(one, other), OverlapsPerBorder);
                if (isPair || ++link.Overlaps <= 2 * OverlapsPerBorder)
                {
                    link.All += (float)strength;
                    link.Unique += (float)(
                        strength * ChanceOfOneCopy(Math.Max(depths[firstRead], depths[secondRead]), one, other)
                    );
                }
            }
        }
    }

    /// <summary>
    /// Poisson odds: sequence of one copy has its neighbours' depth, and sequence that two
    /// genomes share has the sum of theirs.
    /// </summary>
    private static double ChanceOfOneCopy(double depth, double one, double other)
    {
        // Depth in a real library is never more telling than Poisson counts of about this size.
        const double MostTellingDepth = 25;
        var single = Math.Sqrt(one * other);
        var shared = one + other;
        return 1
            / (
                1
                + Math.Exp(
                    Math.Min(1, MostTellingDepth / single) * ((depth * Math.Log(shared / single)) - (shared - single))
                )
            );
    }
}
