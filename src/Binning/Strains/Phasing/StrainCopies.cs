using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Strains;

/// <summary>
/// Long reads lay a strain out by itself wherever it has genes of its own. Such a contig lies at a fraction of its
/// species' depth, and may get no bin, or a small one. But it shares the rest of its sequence with the species, and its
/// reads go back by that, to be phased.
/// </summary>
internal sealed class StrainCopies
{
    private static readonly KmerSampling Sampling = new(K: 21, Spacing: 32);

    // By k-mer, the one bin that has it, or 0 if several do.
    private readonly Dictionary<uint, int> owners = [];

    /// <summary>
    /// Copies with markers look like a second genome, and so make a bin. But a genome that lies so deep would be whole.
    /// So a bin goes to one that it resembles, and that has over twice its length.
    /// </summary>
    /// <param name="graph">The contigs and their bins.</param>
    /// <param name="hosts">The bins that lie deep enough to have strains.</param>
    public static BinnedGraph Merge(BinnedGraph graph, List<int> hosts)
    {
        var (copies, heirs) = (new StrainCopies(), new Dictionary<int, Placement>());
        var lengths = hosts.ToDictionary(bin => bin, bin => graph.ContigsOf(bin).Sum(contig => (long)contig.Length));
        foreach (var bin in hosts.OrderByDescending(bin => lengths[bin]))
        {
            var kmers = graph.ContigsOf(bin).SelectMany(contig => KmersOf(contig.Letters)).ToList();
            if (copies.PlaceOf(kmers) is { } home && lengths[home.Bin] > 2 * lengths[bin])
            {
                heirs[bin] = home;
            }
            else
            {
                copies.Add(bin, graph.ContigsOf(bin));
            }
        }

        Placement[] places = [.. graph.Assignment.OfContigs.Select(own => heirs.GetValueOrDefault(own.Bin, own))];
        return heirs.Count == 0 ? graph : graph.Moved(places, ofReads: []).Revised;
    }

    /// <summary>Returns the reads of all other copies. Their contigs get no bin, which would have them twice.</summary>
    /// <param name="graph">The contigs and their bins.</param>
    /// <param name="hosts">The bins that lie deep enough to have strains.</param>
    /// <param name="cells">Those that are genomes of cells, and keep what they have.</param>
    /// <param name="run">How to run.</param>
    public static BinnedGraph Return(BinnedGraph graph, List<int> hosts, HashSet<int> cells, RunContext run)
    {
        var (all, copies) = (graph.Graph.Letters, new StrainCopies());
        hosts.ForEach(bin => copies.Add(bin, graph.ContigsOf(bin)));
        var deepest = hosts.ToDictionary(bin => bin, bin => graph.ContigsOf(bin).Max(contig => contig.Depth));
        var homes = run.Map(graph.Graph.Contigs, own => HomeOf(own.Contig));
        Placement[] places =
        [
            .. graph.Assignment.OfContigs.Zip(homes, (own, home) => home is { Bin: var bin } ? new(0, 0, bin) : own),
        ];
        var lone = all.LongReads().Where(read => graph.ContigOf(read) < 0 && graph.BinOf(read) == 0).ToList();
        var found = run.Map(lone, read => copies.PlaceOf(KmersOf(all.Of(read, new(0, all.LengthOf(read))))));
        var inContigs = all.LongReads()
            .Where(read => graph.ContigOf(read) >= 0)
            .Select(read => (First: read, Second: homes[graph.ContigOf(read)]));
        var moved = lone.Zip(found).Concat(inContigs).Where(one => one.Second is not null);
        var revised = graph.Moved(places, moved.ToDictionary(one => one.First, one => one.Second!.Value)).Revised;
        revised.Copies.UnionWith(Enumerable.Range(0, homes.Length).Where(i => homes[i] is not null));
        return revised;

        Placement? HomeOf(DraftContig contig)
        {
            // A contig that was left out for being thin has its reads in their bin already.
            var isKept = 2 * contig.Reads.Count(read => cells.Contains(graph.BinOf(read.Read))) >= contig.Reads.Count;
            var home = isKept || contig.IsCircular ? null : copies.PlaceOf(KmersOf(contig.Letters));

            // What lies deeper than all of a chromosome is rather a plasmid or a virus.
            return home is { Bin: var bin } && contig.Depth <= Tuning.Elements.MaxDepthOverFlank * deepest[bin]
                ? home
                : null;
        }
    }

    private static List<SampledKmer> KmersOf(byte[] letters)
    {
        var kmers = new List<SampledKmer>(Sampling.MostIn(letters.Length));
        Sampling.Sample(letters, kmers);
        return kmers;
    }

    private void Add(int bin, List<DraftContig> contigs)
    {
        foreach (var kmer in contigs.SelectMany(contig => KmersOf(contig.Letters)))
        {
            owners[kmer.Hash] = owners.GetValueOrDefault(kmer.Hash, bin) == bin ? bin : 0;
        }
    }

    private Placement? PlaceOf(List<SampledKmer> kmers)
    {
        var votes = kmers.CountBy(kmer => owners.GetValueOrDefault(kmer.Hash)).Where(bin => bin.Key > 0).ToList();
        var (best, shared) = votes.DefaultIfEmpty().MaxBy(bin => bin.Value);
        var other = votes.Where(bin => bin.Key != best).DefaultIfEmpty().MaxBy(bin => bin.Value);
        var confidence = Tuning.Strains.MaxConfidenceIfMoved * shared / Math.Max(1, shared + other.Value);
        return shared > Tuning.Strains.MinSharedOfCopy * kmers.Count ? new(best, confidence, other.Key) : null;
    }
}
