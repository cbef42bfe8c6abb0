using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;

namespace Bwtbin.Binning.Consensus;

/// <summary>
/// Turns a group of short reads that overlaps have put together into contigs with exact places. Reads that do not fit
/// the consensus, such as those of a repeat's other flank, make contigs of their own. Each thread needs its own.
/// </summary>
internal sealed class ConsensusCaller(ReadLetters all)
{
    // Reads that have fitted none of so many contigs in turn stay alone.
    private const int MaxAttempts = 4;

    private readonly Backbone backbone = new(all, new Wavefront());
    private readonly Polisher polisher = new(all, new ReadMapper(all, spacing: 1));

    /// <summary>Adds contigs that hold each of the reads once. These must come from left to right.</summary>
    public void AddContigs(List<PlacedRead> reads, List<DraftContig> contigs, int attempts = MaxAttempts)
    {
        if (reads.Count <= 1 || attempts == 0)
        {
            contigs.AddRange(reads.Select(read => DraftContig.Alone(read.Read, all)));
            return;
        }

        foreach (var draft in backbone.Of(reads))
        {
            var (letters, places, _, _) = polisher.Polish(draft);
            var contig = new DraftContig(letters, places);
            contigs.AddRange(contig.CoveredBy(contig.Reads.FindAll(read => read.Fit != ReadFit.Clipped)));
            AddContigs(contig.Reads.FindAll(read => read.Fit == ReadFit.Clipped), contigs, attempts - 1);
        }
    }
}
