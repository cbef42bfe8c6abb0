using Bwtbin.Binning.Consensus;
using Bwtbin.Binning.Scaffolds;
using Bwtbin.Binning.Windows;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Contigs;

/// <summary>
/// Makes the contigs of one bin from its draft contigs. A bin is one species, so that two contigs of it which align are
/// strains or copies of a repeat, and a short overlap is seldom chance. Each thread needs its own.
/// </summary>
internal sealed class Assembler
{
    // A join may bring an end within reach of further mates. A third round gains next to nothing.
    private const int ExtensionRounds = 2;

    private readonly ReadLetters all;
    private readonly InsertSizes inserts;
    private readonly Wavefront aligner = new();
    private readonly OverlapFinder finder;
    private readonly RepeatCutter repeats;
    private readonly MisjoinCutter misjoins;
    private readonly MateExtender extender;
    private readonly ContigFinisher finisher;

    /// <param name="graph">The reads, and what is known of their inserts and errors.</param>
    /// <param name="run">The threads that the consensus of long reads may take.</param>
    public Assembler(SegmentGraph graph, RunContext run)
    {
        (all, inserts) = (graph.Letters, graph.Inserts);
        finder = new OverlapFinder(aligner);
        repeats = new RepeatCutter(all, inserts, finder);
        misjoins = new MisjoinCutter(all, inserts);
        extender = new MateExtender(all, inserts, aligner);
        finisher = new ContigFinisher(all, new WindowPolisher(all, graph.Noise.Long.Sampling.Spacing, run), aligner);
    }

    /// <summary>Is shown the contigs after each step, with its name.</summary>
    public Action<string, List<DraftContig>>? Observer { get; init; }

    /// <summary>Finished contigs of any length.</summary>
    /// <param name="drafts">About in order of falling length.</param>
    public List<DraftContig> Assemble(IEnumerable<DraftContig> drafts)
    {
        // A circle that long reads have closed is joined to nothing. It is opened only at a repeat that no read spans.
        var circles = new List<DraftContig>();
        var contigs = Step("joining", Join(drafts.Where(IsOpen)));
        contigs = Step("cutting at repeats", repeats.Cut([.. circles, .. contigs]));
        circles.Clear();
        contigs = contigs.FindAll(IsOpen);
        for (var round = 0; round < (inserts.Median > 0 ? ExtensionRounds : 1); round++)
        {
            contigs = Step("extending with mates", Join(ByLength(contigs.Select(extender.Extend))));
        }

        contigs = Step("cutting at repeats", repeats.Cut(contigs));
        contigs = Step("cutting at misjoins", [.. contigs.SelectMany(misjoins.Cut)]);
        contigs = Step("closing circles", Close(contigs, circles));
        return Step("polishing", finisher.Finish(contigs));

        bool IsOpen(DraftContig draft)
        {
            circles.AddRange(draft.IsCircular ? [draft] : []);
            return !draft.IsCircular;
        }
    }

    private static IEnumerable<DraftContig> ByLength(IEnumerable<DraftContig> contigs) =>
        contigs.OrderByDescending(contig => contig.Length);

    private List<DraftContig> Step(string name, List<DraftContig> contigs)
    {
        Observer?.Invoke(name, contigs);
        return contigs;
    }

    private List<DraftContig> Join(IEnumerable<DraftContig> contigs)
    {
        var graph = OverlapGraph.Of(contigs, finder);
        return ContigSplicer.Chains(graph.Contigs, JoinsIn(graph));
    }

    private List<DraftContig> Close(List<DraftContig> contigs, List<DraftContig> circles)
    {
        var closer = new CircleCloser(all);
        var longest = contigs.Select(contig => contig.Length).DefaultIfEmpty().Max();
        var unrolled = circles.Select(circle => closer.Unroll(circle, longest));
        var graph = OverlapGraph.Of(unrolled.Concat(ByLength(contigs)), finder);
        return closer.Close(graph, JoinsIn(graph));
    }

    private List<Join> JoinsIn(OverlapGraph graph) =>
        new JoinChooser(graph, new MateLinks(graph.Contigs, all, inserts), aligner).Choose();
}
