using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Strains;

/// <summary>Finds the strains of a bin by its long reads, which needs only one sample.</summary>
internal static class Phaser
{
    /// <summary>Null if the reads show one strain. Otherwise it deals them to the strains.</summary>
    public static Species? Of(BinnedGraph graph, int bin, ReadStrains dealt, RunContext run)
    {
        var (all, reads) = (graph.Graph.Letters, graph.ReadsOf(bin));
        List<int> numbers = [.. reads.Where(all.IsLong).OrderByDescending(all.LengthOf)];
        var texts = all.TextsOf(numbers);
        if (LongReadSites.Of(graph.ContigsOf(bin), texts, i => graph.SampleOf(numbers[i]) < 0, run) is not { } sites)
        {
            return null;
        }

        var unitigs = new PhasedLayout(graph, numbers, sites).Unitigs(run);
        var usual = ReadKind.TypicalLength(texts.Lengths);
        var colours = new UnitigColours(
            unitigs.ConvertAll(one => new PhasedUnitig(
                one.Draft.Length,
                one.Genotype,
                sites.WindowsIn(one.Draft.Letters),
                Array.ConvertAll(BasesBySample(graph, [one.Draft]), bases => bases / usual)
            )
            {
                Ends = one.Ends,
            })
        );
        if (colours.Count == 1)
        {
            return null;
        }

        // Short reads go where they fit best, to polish that strain.
        var (drafts, sets) = (unitigs.ConvertAll(one => one.Draft), colours.KeptSets());
        drafts = ReadPlacer.Add(drafts, reads.FindAll(read => !all.IsLong(read)), graph, run);
        foreach (var (draft, set) in drafts.Zip(sets))
        {
            draft.Reads.ForEach(read => dealt.Give(read.Read, set));
        }

        return new Species(bin, [.. colours.Resolved().Select(StrainOf)])
        {
            Unphased = [.. drafts.Where((_, i) => sets[i] == 0)],
        };

        FoundStrain StrainOf(double resolved, int strain)
        {
            List<DraftContig> alone = [.. drafts.Where((_, i) => sets[i] == 1 << strain)];
            var length = alone.Sum(draft => (double)draft.Length);
            var own = drafts.Where((_, i) => StrainShares.Has(sets[i], strain));
            return new FoundStrain(
                Array.ConvertAll(BasesBySample(graph, alone), bases => bases / length),
                resolved,
                own.OrderByDescending(draft => draft.Length).Select(draft => draft.With([]))
            );
        }
    }

    private static double[] BasesBySample(BinnedGraph graph, List<DraftContig> drafts)
    {
        var bases = new double[graph.Samples];
        foreach (var read in drafts.SelectMany(draft => draft.Reads).Where(read => graph.SampleOf(read.Read) >= 0))
        {
            bases[graph.SampleOf(read.Read)] += read.Span.Length;
        }

        return bases;
    }
}
