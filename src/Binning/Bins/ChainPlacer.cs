using Bwtbin.Binning.Chains;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Bins;

/// <summary>A chain's bin, or −1, and the chance that this is right.</summary>
internal readonly record struct Placement(int Bin, float Confidence)
{
    public static readonly Placement None = new(-1, 0);
}

/// <summary>
/// Places chains by their own evidence and their neighbours', through belief propagation along the links (Pearl 1988).
/// The last of the labels stands for no bin.
/// </summary>
internal sealed class ChainPlacer(ChainGraph graph, int bins, RunContext run)
{
    // Log odds that a link stays in one genome: a trusted one does so all but once in a hundred times or so.
    private const double TrustedLink = 5.5;
    private const double SolidLink = 1;

    // A short chain that overlaps an anchor is a part of it that errors or a repeat kept out.
    private const double SolidLinkOfShortChain = 6;

    private const int Sweeps = 12;

    /// <summary>The places of the chains that have evidence; the others take no part.</summary>
    public Placement[] Place(Evidence?[] own)
    {
        var placements = new Placement[own.Length];
        Array.Fill(placements, Placement.None);

        // What the chain at each end of a link hears from the other.
        var heard = new Evidence[2 * graph.Links.Length];
        var next = new Evidence[2 * graph.Links.Length];
        for (var sweep = 0; sweep < Sweeps; sweep++)
        {
            run.ForRanges(own.Length, RunContext.ItemsPerTask, (first, end) =>
            {
                var scores = new double[bins + 1];
                var chances = new double[bins + 1];
                for (var chain = (int)first; chain < end; chain++)
                {
                    if (own[chain] is { } evidence && (sweep == 0 || !graph.LinkEndsOf(chain).IsEmpty))
                    {
                        placements[chain] = Update(chain, evidence, heard, next, scores, chances);
                    }
                }
            });
            (heard, next) = (next, heard);
        }

        return placements;
    }

    private static int ToChances(ReadOnlySpan<double> scores, Span<double> chances)
    {
        var best = 0;
        for (var bin = 1; bin < scores.Length; bin++)
        {
            best = scores[bin] > scores[best] ? bin : best;
        }

        // Most bins have no evidence, and so share one chance.
        var total = 0.0;
        var plain = Math.Exp(-scores[best]);
        for (var bin = 0; bin < scores.Length; bin++)
        {
            total += chances[bin] = scores[bin] == 0 ? plain : Math.Exp(scores[bin] - scores[best]);
        }

        foreach (ref var chance in chances)
        {
            chance /= total;
        }

        return best;
    }

    private Placement Update(
        int chain,
        Evidence own,
        Evidence[] heard,
        Evidence[] next,
        double[] scores,
        double[] chances
    )
    {
        Array.Clear(scores);
        own.AddTo(scores);
        foreach (var end in graph.LinkEndsOf(chain))
        {
            heard[end].AddTo(scores);
        }

        foreach (var end in graph.LinkEndsOf(chain))
        {
            // A chain tells its neighbour all that it believes, except what it heard from that neighbour.
            heard[end].AddTo(scores, sign: -1);
            ToChances(scores, chances);
            heard[end].AddTo(scores);
            var pull = Math.Exp(WeightOf(graph.Links[end / 2], chain)) - 1;
            next[end ^ 1] = Evidence.Of(chances);
            foreach (ref var entry in next[end ^ 1])
            {
                entry.LogOdds = entry.Bin == bins ? 0 : (float)Math.Log(1 + (pull * entry.LogOdds));
            }
        }

        var best = ToChances(scores, chances);
        return best == bins ? Placement.None : new Placement(best, (float)chances[best]);
    }

    private double WeightOf(ChainLink link, int speaker) =>
        link.IsTrusted
            ? TrustedLink
            : Math.Min(1, link.Strength)
                * (graph.Chains[link.Other(speaker)].Span < Chain.AnchorSpan ? SolidLinkOfShortChain : SolidLink);
}
