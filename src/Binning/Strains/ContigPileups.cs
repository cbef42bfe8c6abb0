using Bwtbin.Binning.Consensus;
using Bwtbin.Binning.Windows;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Strains;

/// <summary>Piles up the reads of finished contigs, a tile on each thread.</summary>
internal static class ContigPileups
{
    /// <summary>For each contig, the samples that cover some of it.</summary>
    public static SamplePileup[][] Of(List<DraftContig> contigs, Func<TilePileup> newWorker, RunContext run)
    {
        var tiles = contigs
            .Index()
            .SelectMany(one => WindowPolisher.TilesOf(one.Item), (one, tile) => (Contig: one.Index, Bases: tile))
            .ToList();
        var (workers, found) = (new TilePileup?[run.Threads], new SamplePileup[tiles.Count][]);
        run.For(tiles.Count, (worker, tile) =>
            found[tile] = (workers[worker] ??= newWorker()).Of(contigs[tiles[tile].Contig], tiles[tile].Bases)
        );
        var byContig = tiles
            .Zip(found)
            .ToLookup(tile => tile.First.Contig, tile => ((long)tile.First.Bases.Start, tile.Second));
        return [.. Enumerable.Range(0, contigs.Count).Select(contig => SamplePileup.Joined(byContig[contig]))];
    }
}
