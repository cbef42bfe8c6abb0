using System.Collections;
using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Consensus;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Resolve;
using Bwtbin.Binning.Sequences;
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

            select (Strain: strain, Of: one, Bytes: bytes)
        ).ToList();
        var genomes = BatchThreads.Map(
            [.. tasks.Select(task => task.Bytes)],
            "assembling the strains",
            graph.Index,
            run,
            (task, share) => Assembled(tasks[task].Strain, tasks[task].Of, graph, share)
        );
        var byStrain = tasks.Select(task => task.Strain).Zip(genomes).ToDictionary();
        return species.ConvertAll(one => one with { Strains = one.Strains.ConvertAll(Finished) });

        FoundStrain Finished(FoundStrain strain) => byStrain.GetValueOrDefault(strain, strain with { Drafts = [] });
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
            .Where(one => !bins.Contains(one.Second.Bin) && !(one.Second.Bin == 0 && IsPhased(one.First.Contig)))
            .ToList();
        foreach (var (done, one) in resolved.Index())
        {
            run.Report("aligning the strains", done, resolved.Count);
            var own = one.Deep[0].Contigs;
            var isPlaced = new BitArray(graph.Graph.Letters.Count);
            own.ForEach(contig => contig.Reads.ForEach(read => isPlaced[read.Read] |= !read.IsBorrowed));
            var withAll = ReadPlacer.Add(own, graph.ReadsOf(one.Bin).FindAll(read => !isPlaced[read]), graph, run);
            var finisher = new ContigFinisher(graph.Graph, graph.SampleOf, run);
            contigs.AddRange(finisher.PileUp(withAll).Zip(one.Deep[0].Places));
            var unphased = finisher.Finish(one.Unphased).Where(left => IsWritten(left.Contig, one.Deep[^1]));
            contigs.AddRange(unphased.Select(left => (left, new Placement(0, 0, one.Bin))));
        }

        return (
            graph.Graph with
            {
                Contigs = contigs.ConvertAll(one => one.First),
                Scraps = graph.Graph.Scraps.FindAll(scrap => !bins.Contains(graph.Assignment.Bins.Labels[scrap.Read])),
            },
            graph.Assignment with
            {
                OfContigs = [.. contigs.Select(one => one.Second)],
            }
        );

        bool IsPhased(DraftContig contig) =>
            contig.Kind == ReadKind.Long
            && 2 * contig.Reads.Count(read => bins.Contains(graph.BinOf(read.Read))) > contig.Reads.Count;
    }

    /// <summary>
    /// Only the deepest strain keeps its reads. One that gives no contig is no strain, and has no depth.
    /// </summary>
    private static FoundStrain Assembled(FoundStrain strain, Species species, BinnedGraph graph, RunContext run)
    {
        var all = graph.Graph;
        var contigs = new ContigFinisher(all, sampleOf: _ => -1, run)
            .Finish(new BatchResolver(all.Letters, all.Inserts, all.Noise, run).Resolve(strain.Drafts))
            .Select(one => one.Contig)
            .Where(contig => IsWritten(contig, strain))
            .OrderByDescending(contig => contig.Length)
            .ToList();
        return new FoundStrain(contigs.Count > 0 ? strain.Depths : [], strain.Resolved, Drafts: [])
        {
            Contigs = strain == species.Deep[0] ? contigs : contigs.ConvertAll(WithoutReads),
            Places = [.. run.Map(contigs, contig => PlaceOf(contig, species.Bin, graph))],
        };

        static DraftContig WithoutReads(DraftContig contig) =>
            new(contig.Letters, []) { IsCircular = contig.IsCircular };
    }

    private static bool IsWritten(DraftContig contig, FoundStrain strain) =>
        contig is { IsSolid: true, Length: >= FinishedContig.MinLength }
        && contig.Depth >= Tuning.Strains.MinFractionOfDepth * strain.Depth;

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
