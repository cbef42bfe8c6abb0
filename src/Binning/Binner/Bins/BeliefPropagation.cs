using Bwtbin.Binning.Graph;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Bins;

/// <summary>
/// Places segments by their own evidence and their neighbours', through messages along the links (Pearl 1988).
/// The last of the labels stands for no bin.
/// </summary>
internal sealed class BeliefPropagation(SegmentSet profiles, float[] couplings, int bins, RunContext run)
{
    private const int Sweeps = 12;

    private readonly SegmentLink[] links = profiles.Links;

    /// <summary>The places of the segments that have evidence; the others take no part.</summary>
    /// <param name="own">Each segment's evidence.</param>
    /// <param name="sendsFirst">
    /// The segments that send first. A tangle of repeats would otherwise settle on whatever it resembles, and hold
    /// out against the genome around it.
    /// </param>
    public Placement[] Place(Evidence?[] own, Func<int, bool> sendsFirst)
    {
        bool[] isEarly = [.. own.Select((evidence, segment) => evidence is not null && sendsFirst(segment))];
        var placements = new Placement[own.Length];

        // The message that the segment at each end of a link receives from the other.
        var messages = new Evidence[2 * links.Length];
        var next = new Evidence[2 * links.Length];
        for (var sweep = -Sweeps; sweep < Sweeps; sweep++)
        {
            run.Report("placing segments", sweep + Sweeps, 2 * Sweeps);
            run.ForRanges(own.Length, RunContext.ItemsPerTask, (first, end) =>
            {
                var beliefs = new Beliefs(bins + 1);
                for (var segment = (int)first; segment < end; segment++)
                {
                    if (own[segment] is { } evidence && (sweep == 0 || !profiles.LinkEndsOf(segment).IsEmpty))
                    {
                        var heeded = sweep >= 0 || isEarly[segment] ? evidence : default;
                        placements[segment] = Update(segment, heeded, messages, next, beliefs);
                    }
                }
            });
            (messages, next) = (next, messages);
        }

        return placements;
    }

    private Placement Update(int segment, Evidence own, Evidence[] messages, Evidence[] next, Beliefs beliefs)
    {
        beliefs.Clear();
        beliefs.Add(own);
        foreach (var end in profiles.LinkEndsOf(segment))
        {
            beliefs.Add(messages[end]);
        }

        beliefs.Close();
        foreach (var end in profiles.LinkEndsOf(segment))
        {
            // A message holds all of its sender's belief, except what the receiver sent.
            beliefs.Add(messages[end], sign: -1);
            next[end ^ 1] = beliefs.Leaders();
            beliefs.Add(messages[end]);
            var link = links[end / 2];
            var pull = Math.Exp(couplings[end / 2]) - 1;
            foreach (ref var entry in next[end ^ 1])
            {
                entry.LogOdds =
                    entry.LogOdds == 0 || (entry.Bin == bins && !link.IsInScaffold)
                        ? 0
                        : (float)Math.Log(1 + (pull * entry.LogOdds));
            }
        }

        var (best, chance, second) = beliefs.Best();
        return new Placement((best + 1) % (bins + 1), best == bins ? 0 : (float)chance, (second + 1) % (bins + 1));
    }
}
