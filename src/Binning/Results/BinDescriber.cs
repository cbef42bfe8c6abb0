using Bwtbin.Binning.Artefacts;
using Bwtbin.Binning.Groups;
using Bwtbin.Index;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Results;

/// <summary>Turns the bins of either method into a result, with figures and warnings.</summary>
internal sealed class BinDescriber(ReadIndex index, ReadScale scale, ReadSurvey survey, CleanReads reads)
{
    // Below this depth a genome's reads fall apart into islands of a few reads each.
    private const double ThinDepth = 3;
    private const double WorryingUnbinnedShare = 0.2;
    private const int AdaptersShown = 4;

    /// <summary>Describes some bins, and the <paramref name="fragments"/> that they were made of.</summary>
    public BinningResult Describe(Partition bins, float[] confidences, Partition fragments, RunContext run)
    {
        var summaries = Summarize(bins);
        return new BinningResult(bins, confidences)
        {
            Summaries = summaries,
            Adapters = survey.Adapters.Adapters,
            Warnings = [.. Warnings(bins, summaries)],
            DepthK = scale.K,
            ErrorRate = 1 - Math.Pow(survey.Depths.IntactShare, 1.0 / scale.K),
            Spectrum = survey.Spectrum,
            AreReadsLong = scale.IsLong,
            Map = CompositionMap.Of(index.Catalog, reads, survey.Depths.Depths, fragments, bins, run),
        };
    }

    private List<BinSummary> Summarize(Partition bins)
    {
        var catalog = index.Catalog;
        var samples = index.Summary.Samples;
        var shares = new (int Reads, long Bases)[bins.Count + 1, samples.Count];
        for (int sample = 0, read = 0; sample < samples.Count; sample++)
        {
            for (var end = read + samples[sample].Reads; read < end; read++)
            {
                ref var share = ref shares[bins.Labels[read], sample];
                share = (share.Reads + 1, share.Bases + catalog.Lengths[read]);
            }
        }

        var content = new (long Gc, long Known)[bins.Count + 1];
        foreach (var (piece, read) in catalog.PieceReads.Index())
        {
            ref var sum = ref content[bins.Labels[read]];
            sum = (sum.Gc + reads.Pieces.CountGc(piece), sum.Known + catalog.PieceLengths[piece]);
        }

        return
        [
            .. ReadGraph
                .StretchesOf(bins, catalog, survey.Depths.Depths)
                .Select((stretch, i) => SummaryOf(i + 1, stretch)),
        ];

        BinSummary SummaryOf(int bin, Stretch stretch)
        {
            // A stretch counts only the bases that some read covers, which at low depth is not all.
            var depth = Math.Max(ReadDepths.PoissonMean(stretch.Depth), 1 / scale.ReadLength);
            var own = Enumerable.Range(0, samples.Count).Select(sample => shares[bin, sample]).ToList();
            var bases = own.Sum(share => share.Bases);
            var gc = (double)content[bin].Gc / Math.Max(1, content[bin].Known);
            return new BinSummary(
                bin,
                bins.Sizes[bin],
                bases,
                gc,
                depth,
                (long)(bases / depth),
                own.ConvertAll(share => new SampleAbundance(share.Reads, depth * share.Bases / Math.Max(1, bases)))
            );
        }
    }

    private IEnumerable<string> Warnings(Partition bins, List<BinSummary> summaries)
    {
        foreach (var adapter in survey.Adapters.Adapters.Take(AdaptersShown))
        {
            yield return $"{adapter.Reads:N0} reads run into what looks like an adapter: {adapter.Sequence}. "
                + "Trim it before assembling.";
        }

        var depths = survey.Depths.Depths;
        var count = Math.Max(1.0, index.Summary.Reads);
        var unbinned = bins.Sizes[0] / count;
        if (unbinned >= WorryingUnbinnedShare)
        {
            var empty = depths.Count(depth => depth == 0) / count;
            var thin = depths.Count(depth => depth is > 0 and < (float)ThinDepth) / count;
            var cause =
                empty > unbinned / 2
                    ? $"{100 * empty:F0}% have no {scale.K} bases in a row that are free of Ns, "
                        + "adapters and simple repeats."
                : thin > unbinned / 2
                    ? $"The reads barely overlap: {100 * thin:F0}% lie at a depth below {ThinDepth}x, "
                        + "so coverage is too low to group them. Sequence deeper, or pool samples."
                : "They overlap, but in stretches too short to be told apart, as amplicons and transcripts do.";
            yield return $"{100 * unbinned:F0}% of the reads are left unbinned. {cause}";
        }

        if (summaries.Count(bin => bin.Depth < ThinDepth) is var shallow and > 0)
        {
            yield return $"{shallow:N0} of the {summaries.Count:N0} bins lie at a depth below {ThinDepth}x. "
                + "Such bins may be incomplete, or hold several species.";
        }
    }
}
