using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Scaffolds;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Kmers;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Profiles;

/// <summary>A seed next to another, and from 0 to 1 how far that is to be trusted.</summary>
internal readonly record struct Neighbour(int Seed, float Trust);

/// <summary>
/// The segments that are long enough to shape the bins, numbered among themselves, with their profiles.
/// </summary>
internal sealed class Seeds
{
    /// <summary>From this length a segment has a composition of its own. Shorter ones are placed afterwards.</summary>
    public const int MinLength = 1500;

    /// <summary>A long read or two may be a chimera, or of a genome too rare to bin.</summary>
    public const double MinFragments = 2.5;

    /// <summary>A fork with more links leads anywhere.</summary>
    public const int MaxLinksOfFork = 4;

    // How far each kind of link is trusted, beside a cut for length.
    private const float TrustAcrossFork = 0.6f;
    private const float TrustOfBranch = 0.15f;

    // Beyond this length, composition scatters more from the genes that a segment holds than from sampling.
    private const double SaturatingLength = 20_000;

    private static readonly CanonicalKmers Tetramers = new(4);

    public Seeds(SegmentProfiles profiles, RunContext run)
    {
        Profiles = profiles;
        SegmentNumbers =
        [
            .. Enumerable
                .Range(0, profiles.Count)
                .Where(segment =>
                    profiles[segment].Length >= MinLength
                    && profiles.ReadsIn(segment) > 0
                    && profiles[segment].Fragments >= MinFragments
                ),
        ];
        OfSegment = new int[profiles.Count];
        Array.Fill(OfSegment, -1);
        foreach (var (seed, segment) in SegmentNumbers.Index())
        {
            OfSegment[segment] = seed;
        }

        Composition = new Points(Count, Tetramers.Count);
        Gc = new double[Count];
        Weights = new double[Count];
        SampleFractions = new double[Count][];
        run.ForEach(Count, Describe);

        Neighbours = [.. Enumerable.Range(0, Count).Select(NeighboursOf)];
        Homologs = [.. SegmentNumbers.Select(HomologsOf)];
        NeighbourPairs =
        [
            .. profiles
                .Graph.Links.Where(link => link.Kind == LinkKind.Adjacent)
                .Select(link => (First: OfSegment[link.First], Second: OfSegment[link.Second]))
                .Where(pair => pair is { First: >= 0, Second: >= 0 }),
        ];
        GcBias = new GcBias([
            .. NeighbourPairs.Select(pair =>
                (Gc[pair.First], Gc[pair.Second], Math.Log(this[pair.First].Depth / this[pair.Second].Depth))
            ),
        ]);
        LogDepths = [.. Gc.Select((gc, seed) => Math.Log(this[seed].Depth) - GcBias.LogFactor(gc))];
    }

    public SegmentProfiles Profiles { get; }

    public int Count => SegmentNumbers.Length;

    public int[] SegmentNumbers { get; }

    /// <summary>Each segment's number as a seed, or −1.</summary>
    public int[] OfSegment { get; }

    /// <summary>
    /// Tetranucleotide frequencies under the Hellinger transform: their square roots, in which sampling noise is the
    /// same for rare and common ones.
    /// </summary>
    public Points Composition { get; }

    /// <summary>The precision of each seed's composition, as a length.</summary>
    public double[] Weights { get; }

    public double[] Gc { get; }

    public GcBias GcBias { get; }

    /// <summary>The log of the depth that each seed would have without GC bias.</summary>
    public double[] LogDepths { get; }

    public double[][] SampleFractions { get; }

    /// <summary>The seeds that each leads to, directly or through one short segment.</summary>
    public Neighbour[][] Neighbours { get; }

    /// <summary>The seeds that hold a diverged copy of some gene of each.</summary>
    public int[][] Homologs { get; }

    /// <summary>The seeds that follow each other in a scaffold, with no fork between.</summary>
    public (int First, int Second)[] NeighbourPairs { get; }

    public Segment this[int seed] => Profiles[SegmentNumbers[seed]];

    public double LengthOf(IEnumerable<int> seeds) => seeds.Sum(seed => (double)this[seed].Length);

    private int[] HomologsOf(int segment) =>
        [
            .. Profiles
                .LinksOf(segment)
                .Where(link => link.Kind == LinkKind.Homology)
                .Select(link => OfSegment[link.Other(segment)])
                .Where(seed => seed >= 0),
        ];

    private Neighbour[] NeighboursOf(int seed) =>
        [
            .. Beside(SegmentNumbers[seed])
                .SelectMany(near =>
                    OfSegment[near.Segment] >= 0 ? [near]
                    : Beside(near.Segment).Count() > MaxLinksOfFork ? []
                    : Beside(near.Segment).Select(far => far with { Trust = Math.Min(near.Trust, far.Trust) })
                )
                .Where(end => OfSegment[end.Segment] >= 0 && end.Segment != SegmentNumbers[seed])
                .GroupBy(
                    end => OfSegment[end.Segment],
                    (other, ends) => new Neighbour(other, ends.Max(end => end.Trust))
                ),
        ];

    private IEnumerable<(int Segment, float Trust)> Beside(int segment) =>
        Profiles
            .LinksOf(segment)
            .Where(link => link.Kind is not (LinkKind.Repeat or LinkKind.Homology))
            .Select(link => (link.Other(segment), TrustOf(link.Kind)));

    private static float TrustOf(LinkKind kind) =>
        kind switch
        {
            LinkKind.Adjacent => 1,
            LinkKind.AcrossFork => TrustAcrossFork,
            _ => TrustOfBranch,
        };

    private void Describe(int seed)
    {
        var kmers = SegmentProfiles.Pentamers;
        Span<float> pentamers = stackalloc float[kmers.Count];
        Profiles.AddPentamers(SegmentNumbers[seed], pentamers);
        var total = Math.Max(1, SegmentProfiles.TotalOf(pentamers));
        var frequencies = Composition[seed];
        for (var number = 0; number < kmers.Count; number++)
        {
            frequencies[Tetramers.NumberOf(kmers.KmerOf(number))] += pentamers[number];
            frequencies[Tetramers.NumberOf(kmers.KmerOf(number) >> Dna.CodeBits)] += pentamers[number];
        }

        foreach (ref var frequency in frequencies)
        {
            frequency = (float)Math.Sqrt(frequency / (2 * total));
        }

        Gc[seed] = SegmentProfiles.GcOf(pentamers);
        Weights[seed] = 1 / ((1 / total) + (1 / SaturatingLength));
        SampleFractions[seed] = Profiles.SampleFractions(SegmentNumbers[seed]);
    }
}
