using Bwtbin.Binning.Profiles;
using Bwtbin.Binning.Scaffolds;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Bins;

/// <summary>A segment's bin, or −1, and the chance that this is right.</summary>
internal readonly record struct Placement(int Bin, float Confidence)
{
    public static readonly Placement None = new(-1, 0);
}

/// <summary>
/// Places segments by their own evidence and their neighbours', through messages along the links (Pearl 1988).
/// The last of the labels stands for no bin.
/// </summary>
internal sealed class BeliefPropagation(SegmentProfiles profiles, int bins, string stage, RunContext run)
{
    /// <summary>Homologs in segments shorter than this are mostly the diverged copies of one repeat.</summary>
    public const int MinHomologSegment = 4000;

    // By how much each kind of link raises the log odds of one genome. A scaffold changes genome about once in 300
    // cuts for length, and once in 20 forks. Homologs more often lie in two species than in one.
    private const double AdjacentLink = 7;
    private const double LinkAcrossFork = 3.5;
    private const double BranchLink = 3;
    private const double MatesLink = 1.5;
    private const double RepeatLink = 1;
    private const double HomologyLink = -1.5;

    // A few reads that match another segment throughout are a part of it that errors kept out.
    private const double WholeBranch = 5;

    private const int Sweeps = 12;

    private readonly SegmentLink[] links = profiles.Graph.Links;

    // By how much the sender at each end of a link multiplies the odds of its bin, less 1; once that is worked out.
    private readonly double[] pulls = new double[2 * profiles.Graph.Links.Length];

    /// <summary>The places of the segments that have evidence; the others take no part.</summary>
    /// <param name="own">Each segment's evidence.</param>
    /// <param name="isTypical">
    /// The segments that send first. A tangle of repeats would otherwise settle on whatever it resembles, and hold
    /// out against the genome around it.
    /// </param>
    public Placement[] Place(Evidence?[] own, bool[] isTypical)
    {
        var placements = new Placement[own.Length];
        Array.Fill(placements, Placement.None);

        // The message that the segment at each end of a link receives from the other.
        var messages = new Evidence[2 * links.Length];
        var next = new Evidence[2 * links.Length];
        for (var sweep = -Sweeps; sweep < Sweeps; sweep++)
        {
            run.Report(stage, sweep + Sweeps, 2 * Sweeps);
            run.ForRanges(own.Length, RunContext.ItemsPerTask, (first, end) =>
            {
                var beliefs = new Beliefs(bins + 1);
                for (var segment = (int)first; segment < end; segment++)
                {
                    if (own[segment] is { } evidence && (sweep == 0 || !profiles.LinkEndsOf(segment).IsEmpty))
                    {
                        var heeded = sweep >= 0 || isTypical[segment] ? evidence : default;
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
            ref var pull = ref pulls[end];
            pull = pull != 0 ? pull : Math.Exp(LogOddsOf(link, receiver: link.Other(segment))) - 1;
            var isScaffold = link.Kind is LinkKind.Adjacent or LinkKind.AcrossFork;
            foreach (ref var entry in next[end ^ 1])
            {
                entry.LogOdds =
                    entry.LogOdds == 0 || (entry.Bin == bins && !isScaffold)
                        ? 0
                        : (float)Math.Log(1 + (pull * entry.LogOdds));
            }
        }

        var (best, chance) = beliefs.Best();
        return best == bins ? Placement.None : new Placement(best, (float)chance);
    }

    /// <summary>The many copies of one repeat are not independent, so each of their links counts less.</summary>
    private double LogOddsOf(SegmentLink link, int receiver) =>
        link.Kind switch
        {
            LinkKind.Adjacent => AdjacentLink,
            LinkKind.AcrossFork => LinkAcrossFork,
            LinkKind.Branch
                when profiles[receiver] is { Length: >= Seeds.MinLength, Fragments: >= (float)Seeds.MinFragments } =>
                BranchLink / Math.Sqrt(profiles.LinksOf(receiver).Count(other => other.Kind == LinkKind.Branch)),
            LinkKind.Branch => BranchLink
                + (WholeBranch * Math.Min(1, link.Matched / (1.0 + profiles[receiver].Length))),
            LinkKind.Mates => MatesLink,
            LinkKind.Homology
                when Math.Min(profiles[link.First].Length, profiles[link.Second].Length) < MinHomologSegment => 0,
            _ => (link.Kind == LinkKind.Repeat ? RepeatLink : HomologyLink)
                / Math.Sqrt(profiles.LinkEndsOf(receiver).Length),
        };
}
