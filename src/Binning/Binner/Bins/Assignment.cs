using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Bins;

/// <summary>Where a segment or a contig belongs.</summary>
/// <param name="Bin">From 1, or 0 for none.</param>
/// <param name="Confidence">The chance that it is of that bin's species; 0 if it has none.</param>
/// <param name="Other">The next likeliest bin, or 0.</param>
internal readonly record struct Placement(int Bin, float Confidence, int Other = 0);

/// <summary>The bin of every read, segment and finished contig of a graph, and how sure each is.</summary>
/// <param name="Bins">The reads' bins, numbered by falling size.</param>
/// <param name="Confidences">By read.</param>
/// <param name="OfSegments">By segment.</param>
internal sealed record Assignment(Partition Bins, float[] Confidences, Placement[] OfSegments)
{
    // A repeat holds reads of other places, and often of other species. So do mobile elements, which species share.
    private const float MaxIfShared = 0.7f;

    // If mates disagree, one of them is wrong.
    private const float EvenOdds = 0.5f;

    /// <summary>By contig, once there are any.</summary>
    public Placement[] OfContigs { get; init; } = [];

    /// <summary>From the places of segments. Mates go together, where the surer of the two belongs.</summary>
    public static Assignment Of(AssemblyGraph graph, Model model, Genomes genomes, Placement[] placements)
    {
        var seeds = model.Seeds;
        bool[] mayBeShared = [.. seeds.IsRepeat];
        genomes.Accessory.ForEach(own => own.ForEach(seed => mayBeShared[seeds.SegmentNumbers[seed]] = true));
        Placement[] segments = [.. placements.Select(Heeded)];

        var catalog = graph.Letters.Catalog;
        var (labels, confidences) = (new int[catalog.Count], new float[catalog.Count]);
        for (var read = 0; read < labels.Length; read++)
        {
            var first = segments[graph.SegmentOfRead[Math.Min(read, catalog.MateOf(read))]];
            var second = segments[graph.SegmentOfRead[Math.Max(read, catalog.MateOf(read))]];
            var place = first.Confidence >= second.Confidence ? first : second;
            labels[read] = place.Bin;
            confidences[read] = place.Confidence * (first.Bin == second.Bin ? 1 : EvenOdds);
        }

        return Numbered(graph, labels, confidences, segments, contigs: []);

        Placement Heeded(Placement place, int segment) =>
            place.Bin > 0 && place.Confidence < Tuning.Bins.MinConfidence ? new Placement(0, 0, place.Bin)
            : mayBeShared[segment] ? place with { Confidence = Math.Min(place.Confidence, MaxIfShared) }
            : place;
    }

    /// <summary>From the bins that another method gave the reads. A segment goes where most of its reads are.</summary>
    public static Assignment Of(SegmentProfiles profiles, Partition bins, float[] confidences)
    {
        Placement[] segments = [.. Enumerable.Range(0, profiles.Count).Select(PlaceOf)];
        return Numbered(profiles.Graph, bins.Labels.ToArray(), confidences, segments, contigs: []);

        Placement PlaceOf(int segment)
        {
            var (bin, sum) = (profiles.BinOf(segment, bins), 0f);
            foreach (var read in profiles.ReadsOf(segment))
            {
                sum += bins.Labels[read] == bin ? confidences[read] : 0;
            }

            return new Placement(bin, sum / Math.Max(1, profiles.ReadsIn(segment)));
        }
    }

    /// <summary>
    /// Numbers some bins by falling size, and drops those without reads. Every reading of a molecule goes where the
    /// one that stands for it is. It takes over the arrays.
    /// </summary>
    public static Assignment Numbered(
        AssemblyGraph graph,
        int[] labels,
        float[] confidences,
        Placement[] segments,
        Placement[] contigs
    )
    {
        for (var read = 0; graph.Qc.Molecules.Copies > 0 && read < labels.Length; read++)
        {
            var molecule = graph.Qc.Molecules.Of(read);
            (labels[read], confidences[read]) = (labels[molecule], confidences[molecule]);
        }

        var count = labels.Length > 0 ? labels.Max() : 0;
        var bins = Partition.ByFirstRead(labels.Length, count, read => labels[read] - 1).ByFallingSize();
        var numbers = new int[count + 1];
        for (var read = 0; read < labels.Length; read++)
        {
            numbers[labels[read]] = bins.Labels[read];
        }

        return new Assignment(bins, confidences, Renumber(segments)) { OfContigs = Renumber(contigs) };

        Placement[] Renumber(Placement[] places)
        {
            foreach (ref var place in places.AsSpan())
            {
                var (bin, other) = (numbers.ElementAtOrDefault(place.Bin), numbers.ElementAtOrDefault(place.Other));
                place = new Placement(bin, bin > 0 ? place.Confidence : 0, other != bin ? other : 0);
            }

            return places;
        }
    }
}
