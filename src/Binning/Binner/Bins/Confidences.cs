using Bwtbin.Binning.Results;
using Bwtbin.Index.Reads;

namespace Bwtbin.Binning.Bins;

/// <summary>Turns the places of segments into each read's bin, and the chance that this is its species' bin.</summary>
internal static class Confidences
{
    // A repeat holds reads of other places, and often of other species. So do mobile elements, which species share.
    private const float MaxIfShared = 0.7f;

    // If mates disagree, one of them is wrong. In a mixed bin, a read is at best as likely as not to be of the
    // commonest species.
    private const float EvenOdds = 0.5f;

    // Below this depth little but composition holds a bin together.
    private const double MinTrustedDepth = 2;

    /// <summary>Mates go together, where the surer of the two belongs.</summary>
    public static (Partition Bins, float[] Confidences) OfReads(
        ReadCatalog catalog,
        Model model,
        Genomes genomes,
        Placement[] placements
    )
    {
        var seeds = model.Seeds;
        bool[] mayBeShared = [.. seeds.IsRepeat];
        genomes.Accessory.ForEach(own => own.ForEach(seed => mayBeShared[seeds.SegmentNumbers[seed]] = true));
        var segmentOfRead = seeds.Profiles.Graph.SegmentOfRead;
        var confidences = new float[catalog.Count];
        var bins = Partition.ByFirstRead(catalog.Count, placements.Length, read =>
        {
            var first = PlaceOf(segmentOfRead[Math.Min(read, catalog.MateOf(read))]);
            var second = PlaceOf(segmentOfRead[Math.Max(read, catalog.MateOf(read))]);
            var place = first.Confidence >= second.Confidence ? first : second;
            confidences[read] = place.Confidence * (first.Bin == second.Bin ? 1 : EvenOdds);
            return place.Bin;
        });
        return (bins.ByFallingSize(), confidences);

        Placement PlaceOf(int segment) =>
            placements[segment] is var place && place.Confidence < model.Tuning.MinConfidence ? Placement.None
            : mayBeShared[segment] ? place with { Confidence = Math.Min(place.Confidence, MaxIfShared) }
            : place;
    }

    /// <summary>Lowers the confidences in the bins that may hold several genomes.</summary>
    public static void Doubt(float[] confidences, Partition bins, IReadOnlyList<BinSummary> summaries)
    {
        bool[] mayBeMixed =
        [
            false,
            .. summaries.Select(bin => bin.Verdict == BinVerdict.Several || bin.Depth < MinTrustedDepth),
        ];
        for (var read = 0; read < confidences.Length; read++)
        {
            confidences[read] *= mayBeMixed[bins.Labels[read]] ? EvenOdds : 1;
        }
    }
}
