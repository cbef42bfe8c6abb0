using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Strains;

/// <summary>
/// Revises the bins once strains are known. A strain's own genes do not follow their species through the samples, so
/// they have gone to a species that happens to rise and fall with that strain, or to a bin of their own.
/// </summary>
internal static class AccessoryGenes
{
    // A contig that has moved draws its neighbours after it in the next round.
    private const int Rounds = 3;

    /// <summary>The graph with those genes in their species, and the new number of each old bin.</summary>
    /// <param name="graph">The contigs and their bins.</param>
    /// <param name="models">The bins that have strains.</param>
    /// <param name="cells">Those that are genomes of cells. Any other may be a mere heap of such genes.</param>
    /// <param name="run">How to run.</param>
    public static (BinnedGraph Revised, int[] Numbers) Return(
        BinnedGraph graph,
        Dictionary<int, StrainModel> models,
        HashSet<int> cells,
        RunContext run
    )
    {
        var (before, odds) = (graph.Assignment.OfContigs, new HostOdds(graph, models, cells, run));
        List<int> hosts = [.. models.Keys.Where(cells.Contains).Order()];
        var (options, links) = (new (int Bin, double Odds)[before.Length][], new List<(int, double)>[before.Length]);
        run.For(
            before.Length,
            contig =>
            {
                var (bin, isFixed) = (
                    before[contig].Bin,
                    graph.Graph.Contigs[contig].Contig.IsCircular || graph.InElements.Contains(contig)
                );
                var own = (cells.Contains(bin) ? odds.Of(contig, bin) : 0) + Tuning.Strains.OddsOfStaying;
                var others = hosts.Where(host => host != bin && !isFixed).Select(host => (host, odds.Of(contig, host)));

                // A rival must fit by itself. A stretch that fits neither stays.
                options[contig] = [(bin, own), .. others.Where(other => other.Item2 > -Tuning.Strains.OddsOfLink)];
                links[contig] = options[contig].Length > 1 ? LinksOf(graph, contig) : [];
            }
        );

        var places = before;
        for (var round = 0; round < Rounds; round++)
        {
            var last = places;
            places = [.. before.Select((place, i) => Best(place, options[i], bin => VotesFor(bin, links[i], last)))];
        }

        return graph.Moved(places, ofReads: []);

        // A heap of accessory genes is linked within itself whichever species it is of.
        double VotesFor(int bin, List<(int Contig, double Share)> own, Placement[] last) =>
            cells.Contains(bin) ? own.Sum(link => last[link.Contig].Bin == bin ? link.Share : 0) : 0;
    }

    private static Placement Best(Placement before, (int Bin, double Odds)[] options, Func<int, double> votesFor)
    {
        var logs = Array.ConvertAll(options, one => one.Odds + (Tuning.Strains.OddsOfLink * votesFor(one.Bin)));
        var ranked = options.Zip(LogSpace.ToChances(logs), (one, chance) => (one.Bin, Chance: (float)chance));
        return ranked.OrderByDescending(one => one.Chance).ToList() switch
        {
            [var best, var next, ..] when best.Bin != before.Bin => new Placement(
                best.Bin,
                Math.Min(best.Chance, Tuning.Strains.MaxConfidenceIfMoved),
                next.Bin
            ),
            [var best, var next, ..] when best.Chance < before.Confidence => new(best.Bin, best.Chance, next.Bin),
            _ => before,
        };
    }

    /// <summary>The contigs into which several pairs lead from an end, each with its share of that end's.</summary>
    private static List<(int Contig, double Share)> LinksOf(BinnedGraph graph, int contig) =>
        [
            .. from isRight in Overlap.Sides
            let partners = MateLinks
                .Leaving(graph.Graph.Contigs[contig].Contig, isRight, graph.Graph.Inserts)
                .DistinctBy(read => read.Pose.Bits)
                .CountBy(read => graph.ContigOf(graph.Graph.Letters.MateOf(read.Read)))
                .Where(other => other.Key >= 0 && other.Key != contig && other.Value > 1)
                .ToList()
            from partner in partners
            select (partner.Key, (double)partner.Value / partners.Sum(other => other.Value)),
        ];
}
