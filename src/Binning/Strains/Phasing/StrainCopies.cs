using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Strains;

/// <summary>
/// Long reads lay a strain out by itself wherever it has genes of its own. Such a contig lies at a fraction of its
/// species' depth, and may get no bin. But it shares the rest of its sequence with the species, and its reads go back
/// by that, to be phased. The contig does not, since it would be a second copy.
/// </summary>
internal static class StrainCopies
{
    private static readonly KmerSampling Sampling = new(K: 21, Spacing: 32);

    /// <param name="graph">The contigs and their bins.</param>
    /// <param name="hosts">The bins that may have strains.</param>
    /// <param name="cells">Those that are genomes of cells, and keep what they have.</param>
    /// <param name="run">How to run.</param>
    public static BinnedGraph Return(BinnedGraph graph, IEnumerable<int> hosts, HashSet<int> cells, RunContext run)
    {
        var (all, lists) = (graph.Graph.Letters, run.ForEachWorker(() => new List<SampledKmer>()));
        var owners = new Dictionary<uint, int>();
        foreach (var (bin, contig) in hosts.SelectMany(graph.ContigsOf, (bin, contig) => (bin, contig)))
        {
            Sampling.Sample(contig.Letters, lists[0]);
            lists[0].ForEach(kmer => owners[kmer.Hash] = owners.GetValueOrDefault(kmer.Hash, bin) == bin ? bin : 0);
        }

        // A contig that was left out for being thin has its reads in their bin already.
        Placement[] places = [.. graph.Assignment.OfContigs];
        var homes = new Placement?[places.Length];
        run.For(
            places.Length,
            (worker, i) =>
            {
                var contig = graph.Graph.Contigs[i].Contig;
                var isFree =
                    !contig.IsCircular
                    && !graph.InElements.Contains(i)
                    && 2 * contig.Reads.Count(read => cells.Contains(graph.BinOf(read.Read))) < contig.Reads.Count;
                homes[i] = isFree ? PlaceOf(contig.Letters, lists[worker]) : null;
                places[i] = homes[i] is { } home ? new Placement(0, 0, home.Bin) : places[i];
            }
        );
        var lone = all.LongReads().Where(read => graph.ContigOf(read) < 0 && graph.BinOf(read) == 0).ToList();
        var (texts, found) = (all.TextsOf(lone), new Placement?[lone.Count]);
        run.For(lone.Count, (worker, i) => found[i] = PlaceOf(texts.Whole(i), lists[worker]));
        var inContigs = all.LongReads()
            .Where(read => graph.ContigOf(read) >= 0)
            .Select(read => (First: read, Second: homes[graph.ContigOf(read)]));
        var moved = lone.Zip(found).Concat(inContigs).Where(one => one.Second is not null);
        return graph.Moved(places, moved.ToDictionary(one => one.First, one => one.Second!.Value)).Revised;

        Placement? PlaceOf(byte[] letters, List<SampledKmer> kmers)
        {
            Sampling.Sample(letters, kmers);
            var votes = kmers.CountBy(kmer => owners.GetValueOrDefault(kmer.Hash)).Where(bin => bin.Key > 0).ToList();
            var (best, shared) = votes.DefaultIfEmpty().MaxBy(bin => bin.Value);
            var other = votes.Where(bin => bin.Key != best).DefaultIfEmpty().MaxBy(bin => bin.Value);
            var confidence = Tuning.Strains.MaxConfidenceIfMoved * shared / Math.Max(1, shared + other.Value);
            return shared > Tuning.Strains.MinSharedOfCopy * kmers.Count ? new(best, confidence, other.Key) : null;
        }
    }
}
