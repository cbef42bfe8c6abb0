using System.Runtime.InteropServices;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Binning.Genes;

/// <summary>One start of one open reading frame, as a gene.</summary>
/// <param name="Gene">Its place on the contig. Its score is in nats.</param>
/// <param name="Doubt">
/// What the bases before it cost. A gene that starts at another's stop needs no site of its own.
/// </param>
internal readonly record struct GeneCandidate(Gene Gene, float Doubt);

/// <summary>
/// Scores every start of every open reading frame by its codon pairs, its length and its start. The terms and their
/// weights are those that Hyatt et al. (2010) fitted to curated genomes.
/// </summary>
internal sealed class GeneScorer
{
    /// <summary>
    /// A start's log odds count this many times, beside those of the codons, which are not independent.
    /// </summary>
    public const float StartWeight = 4.35f;

    private const float UpstreamWeight = 0.4f * StartWeight;
    private const float AtEdge = 0.74f * StartWeight;
    private const float CostOfNoCoding = 0.5f;

    // Below this length a good start counts less, and a poor one more.
    private const float ShortGene = 250;

    // An open frame of so many codons is no sign of a gene, nor against one.
    private const int NeutralCodons = 80;
    private const int TabledCodons = 400;

    // Where chance hardly gives so long a frame, it is a gene whatever its codons are.
    private const float SureByLength = 3;

    // No neighbour can make up for less.
    private const float MinScore = -StartWeight;

    // No start is good enough to make up for so much coding score.
    private const float MaxGainOfStart = 10 * StartWeight;

    private readonly GeneModel model;
    private readonly float[] byLength = new float[TabledCodons];
    private readonly float perCodon;

    public GeneScorer(GeneModel model, GeneticCode code)
    {
        this.model = model;
        var (weak, strong) = ((1 - model.Gc) / 2.0, model.Gc / 2.0);
        var open = 1 - (weak * weak * (weak + ((code == GeneticCode.Standard ? 2 : 1) * strong)));
        perCodon = (float)-Math.Log(open);
        for (var codons = 1; codons < byLength.Length; codons++)
        {
            byLength[codons] = (float)(OddsAgainst(codons) - OddsAgainst(NeutralCodons));
        }

        double OddsAgainst(int codons) => Math.Log(Math.Pow(open, -codons) - 1);
    }

    /// <summary>By start, the score of its codons and its length.</summary>
    public float[] CodingOf(ReadingFrames frames)
    {
        var (scores, weights, strand) = (new float[frames.Starts.Count], model.CodonPairs, frames.Strand);
        var starts = CollectionsMarshal.AsSpan(frames.Starts);
        foreach (var orf in frames.Orfs)
        {
            var at = orf.End - Translation.CodonLength;
            var (sum, next) = (0f, strand.CodonAt(at));
            for (var i = orf.FirstStart; i < orf.EndStart; i++)
            {
                while (at > starts[i].Position)
                {
                    at -= Translation.CodonLength;
                    var codon = strand.CodonAt(at);
                    sum += weights[(codon * ReadingFrames.Codons) + next];
                    next = codon;
                }

                scores[i] = sum;
            }

            // A start pays twice for the coding sequence, and for the length, that it cuts off.
            var (best, longest) = (float.MinValue, LengthScore(orf, starts[orf.EndStart - 1]));
            for (var i = orf.EndStart - 1; i >= orf.FirstStart; i--)
            {
                best = Math.Max(best, scores[i]);
                var (coding, length) = ((2 * scores[i]) - best, LengthScore(orf, starts[i]));
                length -= Math.Max(0, Math.Min(longest - length, length));
                scores[i] = length + (length > SureByLength ? Math.Max(coding, length / 2) : coding);
            }
        }

        return scores;
    }

    public void AddCandidates(ReadingFrames frames, List<GeneCandidate> candidates)
    {
        var (coding, strand) = (CodingOf(frames), frames.Strand);
        foreach (var orf in frames.Orfs)
        {
            var best = float.MinValue;
            for (var i = orf.EndStart - 1; i >= orf.FirstStart; i--)
            {
                if (coding[i] < Math.Max(best - MaxGainOfStart, -MaxGainOfStart))
                {
                    continue;
                }

                var start = frames.Starts[i];
                var (ofStart, doubt) = StartOf(frames, orf, start);
                var score =
                    coding[i]
                    + ofStart
                    - (
                        coding[i] >= 0 ? 0
                        : orf.HasStop || start.IsEdge ? CostOfNoCoding
                        : StartWeight
                    );
                best = Math.Max(best, coding[i]);
                if (score + doubt > MinScore)
                {
                    var gene = new Gene(GeneType.Protein, start.Position, orf.End, strand.IsReverse, score)
                    {
                        LacksStart = start.IsEdge,
                        LacksEnd = !orf.HasStop,
                    };
                    candidates.Add(new GeneCandidate(gene.OnContig(strand.Length), doubt));
                }
            }
        }
    }

    private float LengthScore(Orf orf, GeneStart start)
    {
        var codons = (orf.End - start.Position) / Translation.CodonLength;
        return codons < TabledCodons ? byLength[codons] : byLength[^1] + ((codons - TabledCodons + 1) * perCodon);
    }

    private (float Score, float Doubt) StartOf(ReadingFrames frames, Orf orf, GeneStart start)
    {
        if (start.IsEdge)
        {
            return (orf.HasStop ? AtEdge : AtEdge / 2, 0);
        }

        var (starts, mayRunOff) = (model.Starts, frames.Starts[orf.EndStart - 1].IsEdge);
        var scale = orf.HasStop ? Math.Min(1, (orf.End - start.Position) / ShortGene) : 1;
        var codon = Scaled(StartWeight * starts.Codons[start.Codon]);
        var site = Scaled(StartWeight * starts.Sites[starts.BestOf(start.Sites)]);
        var upstream = Scaled(
            (UpstreamWeight * starts.UpstreamOf(frames.Strand.Codes, start.Position)) - (mayRunOff ? StartWeight : 0)
        );
        return (codon + site + upstream, -Math.Min(0, site) - Math.Min(0, upstream));

        float Scaled(float score) => score < 0 ? score / scale : score * scale;
    }
}
