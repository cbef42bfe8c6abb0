using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Strains;

/// <summary>
/// What a contig's samples, depth and composition say of its species, where a species may have strains. A gene that
/// only some strains have follows the sum of their depths.
/// </summary>
internal sealed class HostOdds
{
    private static readonly int[] Copies = [1, 2, 4];

    private readonly BinnedGraph graph;
    private readonly double[][] molecules;
    private readonly int[][] words;
    private readonly MarkovChain background;
    private readonly Dictionary<int, (StrainShares Shares, double PerBase, MarkovChain Composition)> hosts = [];

    /// <param name="graph">The contigs and their bins.</param>
    /// <param name="models">The bins that have strains.</param>
    /// <param name="cells">Those that are genomes of cells.</param>
    /// <param name="run">How to run.</param>
    public HostOdds(BinnedGraph graph, Dictionary<int, StrainModel> models, IEnumerable<int> cells, RunContext run)
    {
        this.graph = graph;
        var contigs = graph.Graph.Contigs.ConvertAll(one => one.Contig);
        (molecules, words) = (new double[contigs.Count][], new int[contigs.Count][]);
        run.For(
            contigs.Count,
            i => (molecules[i], words[i]) = (Count(contigs[i]), MarkovChain.CountsIn(contigs[i].Letters))
        );
        background = new MarkovChain(words);
        foreach (var bin in cells)
        {
            var own = graph.NumbersIn(bin).ToList();
            double[] sums =
            [
                .. Enumerable.Range(0, graph.Samples).Select(sample => 1 + own.Sum(i => molecules[i][sample])),
            ];
            var composition = new MarkovChain(own.Select(i => words[i]));
            hosts[bin] = models.TryGetValue(bin, out var model)
                ? (model.Shares, model.PerBase, composition)
                : (new StrainShares([sums]), sums.Sum() / own.Sum(i => (double)contigs[i].Length), composition);
        }
    }

    /// <summary>
    /// The log odds that a contig is of a cell's bin, and not of some unknown species that might have any depths.
    /// </summary>
    public double Of(int contig, int bin)
    {
        var ((shares, perBase, composition), counts) = (hosts[bin], molecules[contig]);
        var (total, length) = (counts.Sum(), graph.Graph.Contigs[contig].Contig.Length);
        var weight = 1 / (1 + (total / Tuning.Strains.MaxMoleculesOfContig));
        var depth = new NegativeBinomial(total, perBase * length, Tuning.Strains.ShapeOfDepth);
        var own = depth.LogLikelihood(Math.Max(1, total) / perBase / length);

        // The unknown species fits every sample, and pays for that (the Bayesian information criterion).
        var freedom = (graph.Samples - 1) * Math.Log(1 + (weight * total / graph.Samples)) / 2;
        var resemblance = composition.LogLikelihood(words[contig]) - background.LogLikelihood(words[contig]);
        return LogSpace.Sum([.. Enumerable.Range(1, shares.All).Select(set => OfSamples(set) + OfDepth(set))])
            - Math.Log(shares.All)
            + freedom
            + (Tuning.Strains.BasesOfComposition * resemblance);

        double OfSamples(int set) =>
            weight
            * counts
                .Zip(
                    shares[set],
                    (count, share) => count > 0 ? count * Math.Log(share / shares.Totals[set] * total / count) : 0
                )
                .Sum();

        double OfDepth(int set) =>
            Copies.Max(copies =>
                depth.LogLikelihood(copies * shares.Totals[set])
                - (Tuning.Strains.OddsAgainstCopies * Math.Log2(copies))
            ) - own;
    }

    private double[] Count(DraftContig contig)
    {
        var counts = new double[graph.Samples];
        foreach (var read in contig.Reads.Where(read => !read.IsBorrowed && graph.SampleOf(read.Read) >= 0))
        {
            counts[graph.SampleOf(read.Read)] += graph.Graph.Letters.MateOf(read.Read) == read.Read ? 1 : 0.5;
        }

        return counts;
    }
}
