using Bwtbin.Binning.Chains;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Bins;

/// <summary>Weighs a chain's own composition and abundance under every bin, and under none.</summary>
internal sealed class BinModels(Anchors anchors, FeatureSpace space, List<List<int>> bins)
{
    // Neighbouring words are not independent, so a likelihood overstates its case.
    private const double Tempering = 0.7;

    // Genes differ, so a Markov model's evidence stops growing beyond about one gene.
    private const double GeneSpan = 1000;

    // Islands pass between species and keep their composition, so beyond this its evidence grows only as a logarithm.
    private const double FullComposition = 3;

    // A genome's islands and repeats may look like anything, so evidence beyond this counts only a little.
    private const double MostEvidence = 7;
    private const double WeightBeyond = 0.1;

    // A chain of no bin: about this far from any centre, and with any abundance in a wide range on each axis.
    private const double StrangerMisfit = 3;
    private const double AnyAbundance = -1;
    private const double StrangerShareOfAnchors = 0.01;

    private readonly BinModel[] models = [.. bins.Select(bin => new BinModel(bin, anchors, space))];
    private readonly ChainGraph graph = anchors.Graph;

    public double Misfit(int bin, int anchor) => models[bin].Misfit(anchor);

    /// <summary>The evidence of each anchor, by chain.</summary>
    public Evidence?[] OfAnchors(RunContext run)
    {
        var evidence = new Evidence?[graph.Chains.Length];
        var strangers = Math.Log(StrangerShareOfAnchors * models.Sum(model => model.Span));
        run.ForEach(anchors.Count, anchor =>
        {
            var misfits = Array.ConvertAll(models, model => model.Misfit(anchor));

            // The less an anchor resembles any bin, the less it matters which it resembles most.
            var weight = Tempering / Math.Pow(Math.Max(1, misfits.Min()), 2);
            var abundance = anchors.Abundances[anchor];
            var best = LogLikelihood(Math.Min(StrangerMisfit, misfits.Min()));
            evidence[anchors.ChainNumbers[anchor]] = Weigh([
                .. models.Select(
                    (model, bin) => Math.Log(model.Span) + Composition(misfits[bin]) + model.LogLikelihood(abundance)
                ),
                strangers + Composition(StrangerMisfit) + (AnyAbundance * abundance.Values.Length),
            ]);

            double Composition(double misfit) =>
                -FullComposition * Math.Log(1 + (weight * (best - LogLikelihood(misfit)) / FullComposition));
        });

        return evidence;
    }

    /// <summary>Adds the evidence of the short chains, given how much sequence among them belongs to no bin.</summary>
    public void AddShortChains(Evidence?[] evidence, double strangerSpan, RunContext run)
    {
        var anyGenome = new BinModel([.. Enumerable.Range(0, anchors.Count)], anchors, space);
        run.ForRanges(evidence.Length, RunContext.ItemsPerTask, (first, end) =>
        {
            var words = new float[ChainGraph.Words.Count];
            var scores = new double[models.Length + 1];
            for (var chain = (int)first; chain < end; chain++)
            {
                if (anchors.OfChain[chain] < 0 && graph.Chains[chain].Span > 0)
                {
                    var abundance = graph.Describe(chain, words);
                    var weight = Tempering / (1 + (graph.Chains[chain].Span / GeneSpan));
                    for (var bin = 0; bin < models.Length; bin++)
                    {
                        scores[bin] =
                            Math.Log(models[bin].Span)
                            + (weight * models[bin].LogLikelihood(words))
                            + models[bin].LogLikelihood(abundance);
                    }

                    scores[^1] =
                        Math.Log(1 + strangerSpan)
                        + (weight * anyGenome.LogLikelihood(words))
                        + (AnyAbundance * abundance.Values.Length);
                    evidence[chain] = Weigh(scores);
                }
            }
        });
    }

    private static Evidence Weigh(double[] scores)
    {
        var floor = scores.Max() - MostEvidence;
        foreach (ref var score in scores.AsSpan())
        {
            score = Math.Max(score, floor + ((score - floor) * WeightBeyond));
        }

        return Evidence.Of(scores);
    }

    /// <summary>Student's t in the whitened space.</summary>
    private double LogLikelihood(double misfit) =>
        -(BinModel.TailDegrees + space.Composition.Dimensions)
        / 2
        * Math.Log(BinModel.TailDegrees + (space.Composition.Dimensions * misfit));
}
