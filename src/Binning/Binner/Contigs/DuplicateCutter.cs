using Bwtbin.Binning.Consensus;

namespace Bwtbin.Binning.Contigs;

/// <summary>
/// In a run with both kinds of reads, a contig of short reads may follow one of long reads and then part from it,
/// at a repeat or for an error at its end. The long reads know better. So the stretch that both have is cut out, and
/// then lies wholly within the other, which takes its reads.
/// </summary>
internal sealed class DuplicateCutter(OverlapFinder finder)
{
    // The consensus of a few noisy reads is this far from the truth.
    private const double MaxDivergence = 0.06;

    /// <summary>The same contigs, with those of short reads in pieces.</summary>
    /// <param name="contigs">The contigs.</param>
    /// <param name="circles">Further contigs of long reads.</param>
    public List<DraftContig> Cut(List<DraftContig> contigs, List<DraftContig> circles)
    {
        var ofLongReads = contigs.FindAll(contig => ReadKind.IsLong(contig.LongestRead));
        if (ofLongReads.Count == contigs.Count || ofLongReads.Count + circles.Count == 0)
        {
            return contigs;
        }

        finder.Restart(strictly: false);
        var overlaps = new List<Overlap>();
        foreach (var host in circles.Concat(ofLongReads.Where(contig => contig.IsSolid)))
        {
            finder.Find(host, overlaps);
            finder.Keep(host, overlaps);
        }

        return [.. ofLongReads, .. contigs.Except(ofLongReads).SelectMany(Pieces)];
    }

    private IEnumerable<DraftContig> Pieces(DraftContig contig)
    {
        var overlaps = new List<Overlap>();
        finder.Find(contig, overlaps);
        var rest = contig.Reads;
        foreach (var overlap in overlaps.OrderByDescending(overlap => overlap.Score))
        {
            var bases = overlap.First.Bases;
            var inside = rest.ToLookup(read => bases.Widened(read.Span.Length / 2).Holds(read.Span));
            if (bases.Length >= ContigFinisher.MinLength && overlap.Divergence <= MaxDivergence && inside.Contains(true))
            {
                yield return contig.Slice(bases, inside[true]);
                rest = [.. inside[false]];
            }
        }

        foreach (var piece in contig.CoveredBy(rest))
        {
            yield return piece;
        }
    }
}
