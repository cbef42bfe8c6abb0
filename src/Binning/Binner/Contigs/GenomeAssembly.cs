using Bwtbin.Binning.Consensus;
using Bwtbin.Binning.Profiles;
using Bwtbin.Binning.Results;
using Bwtbin.Binning.Strains;
using Bwtbin.Index;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Contigs;

/// <summary>The contigs of all bins.</summary>
/// <param name="Contigs">By bin, with the unbinned ones last, and within a bin the longest first.</param>
/// <param name="Links">Where their ends overlap.</param>
/// <param name="Coverage">By bin, from 0 for the unbinned reads.</param>
internal sealed record GenomeAssembly(List<Contig> Contigs, List<ContigLink> Links, BinCoverage[] Coverage)
{
    /// <summary>Assembles each bin on a thread of its own, the largest first.</summary>
    public static GenomeAssembly Of(SegmentProfiles segments, Partition bins, IndexSummary index, RunContext run)
    {
        var graph = segments.Graph;
        var batches = new DraftBatches(segments, bins, run);
        var depths = new ContigDepths(SampleOf);
        int[] order = [.. Enumerable.Range(0, batches.Count).OrderByDescending(batches.BytesOf)];
        var threadsPerByte = run.Threads / Math.Max(1, order.Sum(batch => (double)batches.BytesOf(batch)));
        run = run with { Threads = ThreadsThatFit(order.Select(batches.BytesOf), index, run) };
        var parts = new (Contig[] Contigs, BinCoverage Coverage)[batches.Count];
        run.For(order.Length, task =>
        {
            run.Report("assembling the bins", task, order.Length);
            var batch = order[task];
            var share = run with { Threads = Math.Max(1, (int)Math.Round(threadsPerByte * batches.BytesOf(batch))) };
            var finished = new Assembler(graph, share).Assemble(batches.DraftsOf(batch));
            var isThin = ThinContigs.Among(finished, graph.Letters);
            var written = finished.FindAll(contig => contig.IsSolid && contig.Length >= ContigFinisher.MinLength);
            var binned = written.FindAll(contig => batches.BinOf(batch) > 0 && !isThin(contig));
            var pileups = ContigPileups.Of(
                binned,
                () => new(graph.Letters, SampleOf, graph.Noise.Long.Sampling.Spacing),
                share
            );
            parts[batch] = (
                [
                    .. binned.Zip(pileups, (one, pileup) => Written(one, batches.BinOf(batch), pileup)),
                    .. written.Except(binned).Select(one => Written(one, bin: 0, [])),
                ],
                BinCoverage.Of(finished, isThin)
            );
        });

        var coverage = new BinCoverage[bins.Count + 1];
        foreach (var (batch, part) in parts.Index())
        {
            coverage[batches.BinOf(batch)] += part.Coverage;
        }

        var contigs = Numbered(parts.SelectMany(part => part.Contigs));
        return new GenomeAssembly(contigs, ContigLinks.Of(contigs, run), coverage);

        // A further reading of a molecule counts in no sample.
        int SampleOf(int read) =>
            graph.Letters.InIndex(read) is var whole && !graph.Qc.Molecules.IsCopy(whole) ? index.SampleOf(whole) : -1;

        Contig Written(DraftContig contig, int bin, SamplePileup[] pileup) =>
            new(bin, contig.Letters, contig.IsCircular, depths.Of(contig)) { Pileup = pileup };
    }

    /// <summary>As many as can work on the largest batches at once, and at least one.</summary>
    private static int ThreadsThatFit(IEnumerable<long> fallingBytes, IndexSummary index, RunContext run)
    {
        var free = run.Memory.Heap - GC.GetTotalMemory(forceFullCollection: false);
        var room = Math.Min(free, MemoryNeeds.AmpleForAssembly(index));
        return Math.Max(1, fallingBytes.Take(run.Threads).Count(bytes => (room -= bytes) >= 0));
    }

    private static List<Contig> Numbered(IEnumerable<Contig> contigs)
    {
        var sorted = contigs.OrderBy(contig => (contig.Bin == 0, contig.Bin, -contig.Length)).ToList();
        for (var i = 0; i < sorted.Count; i++)
        {
            sorted[i].Number = i > 0 && sorted[i - 1].Bin == sorted[i].Bin ? sorted[i - 1].Number + 1 : 1;
        }

        return sorted;
    }
}
