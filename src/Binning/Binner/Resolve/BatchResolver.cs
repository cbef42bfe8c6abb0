using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Resolve;

/// <summary>
/// Resolves the drafts of one batch into contigs. A batch is mostly one species, so that two contigs of it which align
/// are strains or copies of a repeat, and a short overlap is seldom chance. The threads share each step.
/// </summary>
internal sealed class BatchResolver(ReadLetters all, InsertSizes inserts, ReadNoise noise, RunContext run)
{
    private readonly OverlapSearch search = new(run);

    public Bubbles Bubbles { get; } = new();

    /// <summary>Is shown the contigs after each step, with its name.</summary>
    public Action<string, List<DraftContig>>? Observer { get; init; }

    /// <summary>Contigs of any length, which are yet to be finished.</summary>
    /// <param name="drafts">About in order of falling length.</param>
    public List<DraftContig> Resolve(IEnumerable<DraftContig> drafts)
    {
        var (repeats, longRepeats) = (new RepeatCutter(all, inserts, noise, search), new LongRepeats(all, search));
        var extenders = run.ForEachWorker(() => new MateExtender(all, inserts, new Wavefront()));
        var misjoins = run.ForEachWorker(() => new MisjoinCutter(all, inserts));

        var contigs = Step("joining", Join(drafts));
        contigs = Step("cutting at repeats", repeats.Cut(JunctionCutter.Cut(contigs, noise, search)));
        if (all.Kinds.HasLong)
        {
            // Their layout may have run off into a chimera or closed a circle wrongly, and it leaves a long repeat in
            // each of its flanks.
            contigs = ConfirmCircles(contigs.ConvertAll(Clipped));
            contigs = Step("writing long repeats once", longRepeats.WriteOnce(contigs));
        }

        contigs = Step("extending with mates", Join(ByLength(Extended(contigs))));

        // A join may bring an end within reach of further mates. Where many are chimeras, those would lead it astray.
        contigs = noise.IsChimeric ? JunctionCutter.Cut(contigs, noise, search) : Extended(contigs);
        contigs = Step("joining", Join(ByLength(contigs)));
        contigs = Step("cutting at repeats", repeats.Cut(contigs));
        var pieces = run.Map(contigs, (worker, contig) => misjoins[worker].Cut(contig).ToList());
        contigs = Step("cutting at misjoins", [.. pieces.SelectMany(own => own)]);
        contigs = Step("confirming circles", ConfirmCircles(contigs));

        return Step("copying long repeats", longRepeats.CopyThrough(longRepeats.WriteOnce(contigs)));

        List<DraftContig> Extended(List<DraftContig> some) =>
            [.. run.Map(some, (worker, contig) => extenders[worker].Extend(contig))];
    }

    private static IEnumerable<DraftContig> ByLength(IEnumerable<DraftContig> contigs) =>
        contigs.OrderByDescending(contig => contig.Length);

    /// <summary>In a deep contig, one long read that goes on alone is more likely a chimera than a way on.</summary>
    private static DraftContig Clipped(DraftContig contig) =>
        contig.Kind == ReadKind.Long && !contig.IsCircular && contig.Depth >= Tuning.Resolve.DepthPerMolecule
            ? contig.Slice(contig.WithoutTips, contig.Reads)
            : contig;

    private List<DraftContig> Step(string name, List<DraftContig> contigs)
    {
        Observer?.Invoke(name, contigs);
        return contigs;
    }

    private OverlapGraph GraphOf(IEnumerable<DraftContig> contigs) => OverlapGraph.Of(contigs, search, Bubbles);

    /// <summary>
    /// Pops bubbles, clips tips, makes the joins that have no rival, and closes circles. Those join nothing.
    /// </summary>
    private List<DraftContig> Join(IEnumerable<DraftContig> contigs)
    {
        var circles = new List<DraftContig>();
        var graph = GraphOf(contigs.Where(IsOpen));
        var joins = new JoinChooser(graph, new MateLinks(graph.Contigs, all, inserts), noise, run).Choose();
        return [.. circles, .. ContigSplicer.Chains(new CircleCloser(all).Close(graph, joins), joins, run)];

        bool IsOpen(DraftContig contig)
        {
            circles.AddRange(contig.IsCircular ? [contig] : []);
            return !contig.IsCircular;
        }
    }

    /// <summary>It also takes in the pieces that the last cuts have left within other contigs.</summary>
    private List<DraftContig> ConfirmCircles(List<DraftContig> contigs)
    {
        var isCircular = ByLength(contigs).ToLookup(contig => contig.IsCircular);
        return CircleCloser.Confirm([.. isCircular[true]], [.. isCircular[false]], GraphOf);
    }
}
