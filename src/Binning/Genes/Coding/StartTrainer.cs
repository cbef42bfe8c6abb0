using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Genes;

/// <summary>
/// Learns a genome's starts. Each sure gene takes its best start, the weights become the log odds of those starts
/// against all, and so on.
/// </summary>
internal sealed class StartTrainer
{
    private const int Rounds = 8;
    private const float MaxWeight = 4;
    private const float SureGene = 35;

    // The model that training starts from counts as so many genes.
    private const double GenesOfPrior = 30;

    // Between these distances the sites speak, unless the genome hardly has any.
    private const int NearestSite = 2;
    private const int FarthestSite = 14;
    private const float MaxWeightOfNoSite = -0.5f;

    // One in so many of all starts is enough for the background.
    private const int Spacing = 5;

    private readonly List<(ReadingFrames Frames, Orf Orf, float[] Coding)> sure = [];
    private readonly List<GeneStart> background = [];

    public StartTrainer(IEnumerable<ReadingFrames> strands, GeneScorer scorer)
    {
        foreach (var frames in strands)
        {
            var coding = scorer.CodingOf(frames);
            foreach (var orf in frames.Orfs)
            {
                if (
                    Array.FindIndex(coding, orf.FirstStart, orf.EndStart - orf.FirstStart, own => own > SureGene / 2)
                    >= 0
                )
                {
                    sure.Add((frames, orf, coding));
                }
            }

            for (var i = 0; i < frames.Starts.Count; i += Spacing)
            {
                if (!frames.Starts[i].IsEdge)
                {
                    background.Add(frames.Starts[i]);
                }
            }
        }
    }

    public StartModel Trained(StartModel prior, double gc)
    {
        var (model, chosen) = (prior, new List<(ReadingFrames Frames, GeneStart Start)>());
        for (var round = 0; round < Rounds; round++)
        {
            var last = model;
            chosen = Chosen(last);
            var starts = chosen.ConvertAll(one => one.Start);
            model = last with
            {
                Codons = WeightsOf(starts, start => start.Codon, prior.Codons),
                Sites = WeightsOf(starts, start => last.BestOf(start.Sites), prior.Sites),
            };
        }

        var upstream = UpstreamOf(chosen, prior.Upstream, gc);
        if (model.Sites[StartModel.NoSite] < MaxWeightOfNoSite)
        {
            upstream.AsSpan((NearestSite * Dna.Size)..(FarthestSite * Dna.Size)).Clear();
        }

        return model with { Upstream = upstream };
    }

    private static float WeightOf(double count, int total, double expected, float prior) =>
        (float)Math.Clamp(
            Math.Log((count + (GenesOfPrior * expected * Math.Exp(prior))) / (total + GenesOfPrior) / expected),
            -MaxWeight,
            MaxWeight
        );

    private static float[] UpstreamOf(List<(ReadingFrames Frames, GeneStart Start)> chosen, float[] prior, double gc)
    {
        var (counts, total) = (new int[prior.Length], 0);
        foreach (var (frames, start) in chosen.Where(one => one.Start.Position >= StartModel.Reach))
        {
            total++;
            for (var distance = 0; distance < StartModel.Reach; distance++)
            {
                counts[(distance * Dna.Size) + frames.Strand.Codes[start.Position - 1 - distance]]++;
            }
        }

        return
        [
            .. counts.Select(
                (count, i) =>
                    WeightOf(count, total, (Dna.IsCytosineOrGuanine(i % Dna.Size) ? gc : 1 - gc) / 2, prior[i])
            ),
        ];
    }

    private List<(ReadingFrames, GeneStart)> Chosen(StartModel model)
    {
        var chosen = new List<(ReadingFrames, GeneStart)>();
        foreach (var (frames, orf, coding) in sure)
        {
            var (best, bestScore) = (-1, SureGene);
            for (var i = orf.FirstStart; i < orf.EndStart; i++)
            {
                var start = frames.Starts[i];
                var weight = start.IsEdge ? 0 : model.Codons[start.Codon] + model.Sites[model.BestOf(start.Sites)];
                var score = coding[i] + (GeneScorer.StartWeight * weight);
                (best, bestScore) = score >= bestScore ? (i, score) : (best, bestScore);
            }

            if (best >= 0 && !frames.Starts[best].IsEdge)
            {
                chosen.Add((frames, frames.Starts[best]));
            }
        }

        return chosen;
    }

    private float[] WeightsOf(List<GeneStart> chosen, Func<GeneStart, int> kindOf, float[] prior)
    {
        var (own, all) = (new int[prior.Length], new int[prior.Length]);
        chosen.ForEach(start => own[kindOf(start)]++);
        background.ForEach(start => all[kindOf(start)]++);
        return
        [
            .. own.Select(
                (count, kind) =>
                    WeightOf(count, chosen.Count, (all[kind] + 1.0) / (background.Count + all.Length), prior[kind])
            ),
        ];
    }
}
