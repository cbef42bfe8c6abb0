using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Genes;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Kmers;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Assemblies;

/// <summary>
/// The contigs of an assembly, cut into segments of like length, with the bases that each sample lays on those.
/// </summary>
/// <param name="Contigs">Their letters in capitals.</param>
/// <param name="Samples">The samples' names.</param>
internal sealed record AssemblyDepths(IReadOnlyList<NamedSequence> Contigs, IReadOnlyList<string> Samples)
{
    private const int SegmentLength = 8000;

    /// <summary>By contig, its first segment; and last, their count.</summary>
    public int[] FirstSegments { get; } = FirstSegmentsOf(Contigs);

    /// <summary>By sample, then by segment.</summary>
    public List<float[]> Bases { get; } = [];

    /// <summary>By sample, its bases that lie on no contig; as far as that is known.</summary>
    public List<long> Unmapped { get; } = [];

    /// <summary>
    /// By two contigs' ends, which are twice their numbers and 1 more for a right one, the pairs between them.
    /// </summary>
    public Dictionary<(int One, int Other), int> Pairs { get; } = [];

    public int Segments => FirstSegments[^1];

    public int SegmentsOf(int contig) => FirstSegments[contig + 1] - FirstSegments[contig];

    public int SegmentAt(int contig, int position) =>
        FirstSegments[contig] + (int)((long)position * SegmentsOf(contig) / Contigs[contig].Letters.Length);

    public Interval BasesOf(int contig, int part) =>
        new(
            (int)((long)Contigs[contig].Letters.Length * part / SegmentsOf(contig)),
            (int)(Contigs[contig].Letters.Length * (part + 1L) / SegmentsOf(contig))
        );

    public double BasesOn(int contig, int sample) =>
        Bases[sample].AsSpan(FirstSegments[contig], SegmentsOf(contig)).ToArray().Sum(bases => (double)bases);

    private static int[] FirstSegmentsOf(IReadOnlyList<NamedSequence> contigs)
    {
        var count = 0;
        return [0, .. contigs.Select(contig => count += Math.Max(1, contig.Letters.Length / SegmentLength))];
    }
}

/// <summary>Those segments as the model takes them.</summary>
internal sealed class AssemblySegments : SegmentSet
{
    // The bases of a read pair, which is what the model counts.
    private const float BasesOfFragment = 300;

    // One pair may be a chimera.
    private const int MinPairsOfBranch = 2;

    private readonly AssemblyDepths depths;
    private readonly List<(int Contig, Interval Bases)> places;
    private readonly BaseMask mask;

    public AssemblySegments(AssemblyDepths depths, DisposalScope scope, RunContext run)
        : base([.. SegmentsOf(depths)], [.. LinksOf(depths)], FractionsOf(depths))
    {
        (this.depths, places) = (depths, [.. PlacesOf(depths)]);
        var pieces = scope.Add(new PackedPieces());
        depths.Contigs.ToList().ForEach(contig => pieces.Add(contig.Letters.Span));
        mask = new BaseMask(pieces, scope);

        // A run of Ns is packed as one base, and so is masked too.
        run.ForEach(pieces.Count, mask.MaskLowComplexity);
    }

    public override void CountKmers(int segment, CanonicalKmers kmers, Span<float> counts, Interval? window = null)
    {
        var (contig, bases) = places[segment];
        var part = bases.Within(window?.Shifted(bases.Start) ?? bases);
        mask.CountKmers(contig, part.Start, part.Length, kmers, counts);
    }

    public override byte[] LettersOf(int segment) =>
        depths
            .Contigs[places[segment].Contig]
            .Letters[places[segment].Bases.Start..places[segment].Bases.End]
            .ToArray();

    public override void AddSampleFractions(int segment, Span<float> fractions)
    {
        for (var sample = 0; sample < Samples && HasReads(segment); sample++)
        {
            fractions[sample] += depths.Bases[sample][segment] / this[segment].Bases;
        }
    }

    private static IEnumerable<(int Contig, Interval Bases)> PlacesOf(AssemblyDepths depths) =>
        from contig in Enumerable.Range(0, depths.Contigs.Count)
        from part in Enumerable.Range(0, depths.SegmentsOf(contig))
        select (contig, depths.BasesOf(contig, part));

    private static IEnumerable<Segment> SegmentsOf(AssemblyDepths depths) =>
        from place in PlacesOf(depths).Index()
        let bases = depths.Bases.Sum(own => own[place.Index])
        let circle = depths.Contigs[place.Item.Contig].IsCircular ? depths.FirstSegments[place.Item.Contig] : -1
        select new Segment(Math.Max(1, place.Item.Bases.Length), bases, bases / BasesOfFragment, OpenEnds: 0, circle);

    private static IEnumerable<SegmentLink> LinksOf(AssemblyDepths depths)
    {
        var inContigs =
            from contig in Enumerable.Range(0, depths.Contigs.Count)
            from segment in Enumerable.Range(depths.FirstSegments[contig], depths.SegmentsOf(contig) - 1)
            select new SegmentLink(segment, segment + 1, LinkKind.Adjacent);
        var between =
            from link in depths.Pairs.OrderBy(own => own.Key)
            select new SegmentLink(
                SegmentOf(link.Key.One),
                SegmentOf(link.Key.Other),
                link.Value >= MinPairsOfBranch ? LinkKind.Branch : LinkKind.Mates
            );
        return inContigs.Concat(between.DistinctBy(link => (link.First, link.Second)));

        int SegmentOf(int end) =>
            end % 2 == 0 ? depths.FirstSegments[end / 2] : depths.FirstSegments[(end / 2) + 1] - 1;
    }

    private static double[] FractionsOf(AssemblyDepths depths)
    {
        var sums = depths.Bases.ConvertAll(own => 1 + own.Sum(bases => (double)bases));
        var total = sums.Sum();
        return [.. sums.Select(sum => sum / total)];
    }
}
