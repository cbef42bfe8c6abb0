using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;

namespace Bwtbin.Binning.Bins;

/// <summary>
/// Revises the bins once the contigs are finished. A contig is one molecule: bins that run into each other within
/// contigs are one, a small closed circle is a bin of its own, and reads follow their contig.
/// </summary>
internal sealed class Revision
{
    private readonly AssemblyGraph graph;
    private readonly Model model;
    private readonly Assignment first;
    private readonly List<DraftContig> contigs;

    // By contig, the places of its segments, each with the share that it has of the contig's reads.
    private readonly (Placement Place, double Share)[][] parts;

    private Revision(AssemblyGraph graph, Assignment first, Model model, RunContext run)
    {
        (this.graph, this.first, this.model) = (graph, first, model);
        contigs = graph.Contigs.ConvertAll(one => one.Contig);
        parts = new (Placement, double)[contigs.Count][];
        run.ForEach(parts.Length, contig =>
        {
            var counts = OwnReads(contig).CountBy(read => graph.SegmentOfRead[read]).ToList();
            var total = counts.Sum(segment => (double)segment.Value);
            parts[contig] = [.. counts.Select(segment => (first.OfSegments[segment.Key], segment.Value / total))];
        });
    }

    /// <summary>The revised assignment, with a place for each contig.</summary>
    /// <param name="graph">With its finished contigs.</param>
    /// <param name="first">What its drafts showed.</param>
    /// <param name="model">The model behind that.</param>
    /// <param name="keepsBins">
    /// Whether every read must stay where it is, as when a number of bins was asked for.
    /// </param>
    /// <param name="run">How to run.</param>
    public static Assignment Of(AssemblyGraph graph, Assignment first, Model model, bool keepsBins, RunContext run)
    {
        run.Report("revising the bins", 0, 0);
        var revision = new Revision(graph, first, model, run);
        var merged = keepsBins ? [.. Enumerable.Range(0, first.Bins.Count + 1)] : revision.MergedBins();
        var places = Array.ConvertAll(revision.parts, own => Pooled(own, merged));
        var revised = keepsBins ? first with { OfContigs = places } : revision.WithCircles(places, merged);
        revision.LeaveOutThin(revised.OfContigs);
        return revised;
    }

    /// <summary>
    /// The bin with most of a contig's reads, and the mean of their chances to be of that. The runner-up is the bin
    /// with most of the rest of those chances.
    /// </summary>
    private static Placement Pooled((Placement Place, double Share)[] parts, int[] merged)
    {
        var bin = Commonest(parts.Select(part => (merged[part.Place.Bin], part.Share)));
        var own = Array.FindAll(parts, part => merged[part.Place.Bin] == bin);
        var others = parts
            .Select(part => part.Place.Bin == 0 || merged[part.Place.Bin] == bin
                ? (Bin: merged[part.Place.Other], Weight: part.Share * (1 + float.Epsilon - part.Place.Confidence))
                : (Bin: merged[part.Place.Bin], Weight: part.Share)
            )
            .Where(other => other.Bin != bin && other.Bin > 0);
        return new Placement(bin, (float)own.Sum(part => part.Share * part.Place.Confidence), Commonest(others));
    }

    private static int Commonest(IEnumerable<(int Bin, double Weight)> votes) =>
        votes
            .AggregateBy(vote => vote.Bin, 0.0, (sum, vote) => sum + vote.Weight)
            .DefaultIfEmpty()
            .MaxBy(bin => bin.Value)
            .Key;

    private IEnumerable<int> OwnReads(int contig) =>
        contigs[contig].Reads.Where(read => !read.IsBorrowed).Select(read => read.Read);

    private bool IsOfCell(int contig) =>
        model.Markers.AreOfCell(
            OwnReads(contig).Select(read => model.Seeds.OfSegment[graph.SegmentOfRead[read]]).Distinct().Except([-1])
        );

    /// <summary>By bin, the one that it is part of: with which most of it shares contigs.</summary>
    private int[] MergedBins()
    {
        var (lengths, shared) = (new double[first.Bins.Count + 1], new Dictionary<(int Bin, int Other), double>());
        foreach (var (contig, own) in contigs.Zip(parts))
        {
            var shares = own.AggregateBy(part => part.Place.Bin, 0.0, (sum, part) => sum + part.Share).ToList();
            foreach (var (bin, share) in shares)
            {
                lengths[bin] += share * contig.Length;
                foreach (
                    var other in shares.Where(other => other.Key != bin && other.Value >= Tuning.Bins.MinShareOfContig)
                )
                {
                    shared[(bin, other.Key)] = shared.GetValueOrDefault((bin, other.Key)) + (share * contig.Length);
                }
            }
        }

        var sets = new DisjointSets(lengths.Length);
        foreach (var ((bin, other), length) in shared)
        {
            if (bin > 0 && other > 0 && 2 * length > lengths[bin])
            {
                sets.Union(bin, other);
            }
        }

        return [.. Enumerable.Range(0, lengths.Length).Select(sets.Find)];
    }

    /// <summary>
    /// Gives each small circle its bin, and moves the reads. What little is left of a bin follows its circle.
    /// </summary>
    private Assignment WithCircles(Placement[] places, int[] merged)
    {
        var before = Array.ConvertAll(places, place => place.Bin);
        foreach (var (i, contig) in contigs.Index())
        {
            if (contig.IsCircular && (before[i] == 0 || (contig.Length < Genomes.SmallGenome && !IsOfCell(i))))
            {
                places[i] = new Placement(merged.Length + i, Confidence: 1);
            }
        }

        var heirs = Enumerable
            .Range(0, contigs.Count)
            .GroupBy(contig => before[contig])
            .Where(bin =>
                bin.Key > 0
                && bin.Sum(i => places[i].Bin == bin.Key ? contigs[i].Length : 0L) < Tuning.Bins.MinLengthLeft
            )
            .ToDictionary(bin => bin.Key, bin => places[bin.MaxBy(contig => contigs[contig].Bases)].Bin);
        merged = Array.ConvertAll(merged, bin => heirs.GetValueOrDefault(bin, bin));
        places = Array.ConvertAll(places, place => place with { Bin = heirs.GetValueOrDefault(place.Bin, place.Bin) });

        var (labels, confidences) = (
            Array.ConvertAll(first.Bins.Labels.ToArray(), bin => merged[bin]),
            first.Confidences
        );
        foreach (var (contig, place) in places.Index().Where(contig => contig.Item.Bin > 0))
        {
            foreach (var read in OwnReads(contig).Where(read => read < labels.Length && labels[read] != place.Bin))
            {
                // A read that is not with its segment has followed its mate.
                if (merged[first.OfSegments[graph.SegmentOfRead[read]].Bin] != place.Bin)
                {
                    var mate = graph.Letters.MateOf(read);
                    (labels[read], labels[mate]) = (place.Bin, place.Bin);
                    (confidences[read], confidences[mate]) = (place.Confidence, place.Confidence);
                }
            }
        }

        var segments = Array.ConvertAll(
            first.OfSegments,
            own => own with { Bin = merged[own.Bin], Other = merged[own.Other] }
        );
        return Assignment.Numbered(graph, labels, confidences, segments, places);
    }

    private void LeaveOutThin(Placement[] places)
    {
        foreach (var bin in Enumerable.Range(0, contigs.Count).GroupBy(contig => places[contig].Bin).ToList())
        {
            var depth = Scatter.Median(bin.Select(contig => (contigs[contig].Depth, (double)contigs[contig].Bases)));
            foreach (
                var contig in bin.Where(contig =>
                    bin.Key > 0 && contigs[contig].Depth < Tuning.Bins.MaxDepthOfThin * depth
                )
            )
            {
                if (
                    OwnReads(contig).Count(graph.Letters.IsLong) is > 0 and var reads
                    && reads <= Tuning.Bins.MaxReadsOfThin
                )
                {
                    places[contig] = new Placement(0, 0, bin.Key);
                }
            }
        }
    }
}
