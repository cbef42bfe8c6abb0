using System.Collections;
using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Consensus;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Resolve;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Strains;

/// <summary>Gives each strain its own path through the graph and its own consensus, as a bin gets them.</summary>
internal static class StrainAssembler
{
    /// <summary>The same species, with the contigs of the strains of those that are resolved.</summary>
    public static List<Species> Assemble(List<Species> species, BinnedGraph graph, RunContext run)
    {
        var tasks = (
            from one in species
            where one.IsResolved
            let contigs = graph.ContigsOf(one.Bin)
            let bytes = BinnerNeeds.BytesToAssemble(
                contigs.Sum(c => (long)c.Length),
                contigs.Sum(c => (long)c.Reads.Count)
            )
            from strain in one.Deep
            orderby bytes descending
            select (Strain: strain, Bytes: bytes)
        ).ToList();
        run = run with { Threads = Resolver.ThreadsThatFit(tasks.Select(task => task.Bytes), graph.Index, run) };
        var (genomes, all) = (new List<DraftContig>[tasks.Count], graph.Graph);
        run.For(tasks.Count, task =>
        {
            run.Report("assembling the strains", task, tasks.Count);
            var drafts = new BatchResolver(all.Letters, all.Inserts, all.Noise).Resolve(tasks[task].Strain.Drafts);
            genomes[task] =
            [
                .. new ContigFinisher(all, sampleOf: _ => -1, run with { Threads = 1 })
                    .Finish(drafts)
                    .Select(one => one.Contig)
                    .Where(contig => contig.IsSolid && contig.Length >= FinishedContig.MinLength)
                    .Where(contig => contig.Depth >= Tuning.Strains.MinFractionOfDepth * tasks[task].Strain.Depth)
                    .OrderByDescending(contig => contig.Length),
            ];
        });
        var byStrain = tasks.Select(task => task.Strain).Zip(genomes).ToDictionary();
        return species.ConvertAll(one =>
            one with
            {
                Strains = one.Strains.ConvertAll(strain => Assembled(strain, one.Bin)),
            }
        );

        FoundStrain Assembled(FoundStrain strain, int bin) =>
            byStrain.TryGetValue(strain, out var contigs)
                ? new FoundStrain(contigs.Count > 0 ? strain.Depths : [], strain.Resolved, Drafts: [])
                {
                    Contigs = contigs,
                    Places = contigs.ConvertAll(contig => PlaceOf(contig, bin, graph)),
                }
                : strain with { Drafts = [] };
    }

    /// <summary>
    /// Puts each resolved species' deepest strain in the place of its consensus. The reads of all its strains are
    /// aligned with that, for the depths and the pileup.
    /// </summary>
    public static (AssemblyGraph, Assignment) WithDeepest(List<Species> species, BinnedGraph graph, RunContext run)
    {
        var resolved = species.FindAll(one => one.IsResolved);
        var bins = resolved.Select(one => one.Bin).ToHashSet();
        var contigs = graph
            .Graph.Contigs.Zip(graph.Assignment.OfContigs)
            .Where(one => !bins.Contains(one.Second.Bin))
            .ToList();
        foreach (var (done, one) in resolved.Index())
        {
            run.Report("aligning the strains", done, resolved.Count);
            var own = one.Deep[0].Contigs;
            var isPlaced = new BitArray(graph.Graph.Letters.Count);
            own.ForEach(contig => contig.Reads.ForEach(read => isPlaced[read.Read] |= !read.IsBorrowed));
            var withAll = ReadPlacer.Add(own, graph.ReadsOf(one.Bin).FindAll(read => !isPlaced[read]), graph, run);
            var finished = new ContigFinisher(graph.Graph, graph.SampleOf, run).PileUp(withAll);
            contigs.AddRange(finished.Zip(one.Deep[0].Places));
        }

        return (
            graph.Graph with
            {
                Contigs = contigs.ConvertAll(one => one.First),
                Scraps = graph.Graph.Scraps.FindAll(scrap => !bins.Contains(graph.Assignment.Bins.Labels[scrap.Read])),
            },
            graph.Assignment with { OfContigs = [.. contigs.Select(one => one.Second)] }
        );
    }

    /// <summary>A strain's contig is as sure as the contigs in which its reads lay.</summary>
    private static Placement PlaceOf(DraftContig contig, int bin, BinnedGraph graph)
    {
        var places = contig
            .Reads.Where(read => !read.IsBorrowed)
            .CountBy(read => graph.ContigOf(read.Read))
            .Where(old => old.Key >= 0 && graph.Assignment.OfContigs[old.Key].Bin == bin)
            .Select(old => (Place: graph.Assignment.OfContigs[old.Key], Reads: (double)old.Value))
            .DefaultIfEmpty((Place: new Placement(bin, Tuning.Strains.ConfidenceOfScraps), Reads: 1))
            .ToList();
        var confidence = places.Sum(old => old.Reads * old.Place.Confidence) / places.Sum(old => old.Reads);
        return new Placement(
            bin,
            (float)confidence,
            places.MaxBy(old => old.Reads * (1 - old.Place.Confidence)).Place.Other
        );
    }
}
