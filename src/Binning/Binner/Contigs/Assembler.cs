using Bwtbin.Binning.Consensus;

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

    public Assembler(ReadLetters all, InsertSizes inserts)
    {
        (this.all, this.inserts) = (all, inserts);
        finder = new OverlapFinder(aligner);
        repeats = new RepeatCutter(all.Catalog, inserts, finder);
        misjoins = new MisjoinCutter(all.Catalog, inserts);
        extender = new MateExtender(all, inserts, aligner);
        finisher = new ContigFinisher(all, aligner);
    }

    /// <summary>Is shown the contigs after each step, with its name.</summary>
    public Action<string, List<DraftContig>>? Observer { get; init; }

    /// <summary>Finished contigs of any length.</summary>
    /// <param name="drafts">About in order of falling length.</param>
    public List<DraftContig> Assemble(IEnumerable<DraftContig> drafts)
    {
        var contigs = Step("joining", Join(drafts));
        contigs = Step("cutting at repeats", repeats.Cut(contigs));
        for (var round = 0; round < ExtensionRounds; round++)
        {
            contigs = Step("extending with mates", Join(ByLength(contigs.Select(extender.Extend))));
        }

        contigs = Step("cutting at repeats", repeats.Cut(contigs));
        contigs = Step("cutting at misjoins", [.. contigs.SelectMany(misjoins.Cut)]);
        contigs = Step("closing circles", Close(contigs));
        return Step("polishing", [.. contigs.SelectMany(finisher.Finish)]);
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

    private List<DraftContig> Close(List<DraftContig> contigs)
    {
        var graph = OverlapGraph.Of(ByLength(contigs), finder);
        return new CircleCloser(all.Catalog).Close(graph, JoinsIn(graph));
    }

    private List<Join> JoinsIn(OverlapGraph graph) =>
        new JoinChooser(graph, new MateLinks(graph.Contigs, all.Catalog, inserts), aligner).Choose();
}
