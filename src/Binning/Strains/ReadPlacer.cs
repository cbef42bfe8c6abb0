using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Layout;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;

namespace Bwtbin.Binning.Strains;

/// <summary>Finds places for further reads, short or long, in the contigs of one species.</summary>
internal static class ReadPlacer
{
    /// <summary>The same contigs, with those of some reads that fit one.</summary>
    public static List<DraftContig> Add(List<DraftContig> contigs, List<int> reads, BinnedGraph graph, RunContext run)
    {
        using var scope = new DisposalScope();
        var (all, bytes) = (
            graph.Graph.Letters,
            BinnerNeeds.KmerDirectoryBytes(contigs.Sum(contig => (long)contig.Length))
        );
        var targets = new UnitigSet(
            contigs.Select(one => (one.Letters, one.IsCircular)),
            graph.Index.LongestRead,
            scope
        );
        var places = new (int Contig, PlacedRead Read)[reads.Count];
        if (reads.FindAll(read => !all.IsLong(read)) is { Count: > 0 } shortReads)
        {
            var table = new KmerDirectory(targets.Texts, KmerHashTable.Sampling, minCopies: 1, bytes, scope, run);
            run.Report("placing short reads", 0, 0);
            var placers = run.ForEachWorker(() => new ShortReadPlacer(targets, table, freeEnd: 0));
            run.For((shortReads.Count / RunContext.ItemsPerTask) + 1, (worker, task) =>
            {
                var first = task * RunContext.ItemsPerTask;
                for (var i = first; i < Math.Min(shortReads.Count, first + RunContext.ItemsPerTask); i++)
                {
                    var read = shortReads[i];
                    places[i] = placers[worker].Place(read, all.Of(read, new Interval(0, all.LengthOf(read))));
                }
            });
        }

        if (reads.FindAll(all.IsLong) is { Count: > 0 } longReads)
        {
            var (texts, sampling) = (all.TextsOf(longReads), graph.Graph.Noise.Long.Sampling);
            var table = new KmerDirectory(targets.Texts, sampling, minCopies: 1, bytes, scope, run);
            var found = ChainFinder.ForEach(
                table,
                texts,
                (i, chains) => targets.Place(longReads[i], texts.Lengths[i], chains),
                "placing long reads",
                run
            );
            found.ToArray().CopyTo(places, reads.Count - longReads.Count);
        }

        var guests = Members.Of(places.Length, contigs.Count, i => places[i].Contig);
        return [.. contigs.Select((contig, i) => contig.With([.. guests[i].ToArray().Select(j => places[j].Read)]))];
    }
}
