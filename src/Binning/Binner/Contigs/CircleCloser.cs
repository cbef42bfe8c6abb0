using Bwtbin.Binning.Consensus;
using Bwtbin.Index.Reads;

namespace Bwtbin.Binning.Contigs;

/// <summary>
/// Closes the contigs that lead into their own starts. The unit of a tandem repeat does so too, and so does a stretch
/// between two copies of a repeat. But their reads lie in repeats, or have mates in the flanks.
/// </summary>
internal sealed class CircleCloser(ReadCatalog catalog)
{
    private const double MaxFractionInRepeats = 0.5;

    // Chimeras and poor reads leave fewer reads than this without their mates.
    private const double MaxFractionOfStrays = 0.1;

    /// <summary>The same contigs, with each that joins itself as a circle, once round.</summary>
    public List<DraftContig> Close(List<DraftContig> contigs, List<Join> joins)
    {
        var closed = new List<DraftContig>(contigs);
        foreach (var join in joins.Where(join => join.From.Contig == join.To.Contig && IsMolecule(join)))
        {
            var overlap = (join.IsRight ? join.Swapped : join).Overlap;
            var turn = new Interval(overlap.First.Bases.Start, overlap.Second.Bases.Start);

            // Hardly any plasmid is shorter than a contig, and most units of tandem repeats are.
            if (turn.Length >= ContigFinisher.MinLength)
            {
                closed[join.From.Contig] = Circle(overlap, turn);
            }
        }

        return closed;
    }

    /// <summary>
    /// The first turn of a contig whose start aligns with its end. It may have gone round many times.
    /// </summary>
    private static DraftContig Circle(Overlap overlap, Interval turn)
    {
        var contig = overlap.First.Contig;
        var open = contig.Slice(turn, contig.Reads.Select(IntoTurn));
        return new DraftContig(open.Letters, open.Reads) { IsCircular = true };

        PlacedRead IntoTurn(PlacedRead read)
        {
            while (read.Start >= turn.End && overlap.Swapped.Moved(read) is var back && back.Start < read.Start)
            {
                read = back;
            }

            return read.Start < turn.Start ? overlap.Moved(read) : read;
        }
    }

    private bool IsMolecule(Join join)
    {
        var contig = join.Overlap.First.Contig;
        var reads = contig.Reads.Select(read => read.Read).ToHashSet();
        var endsInRepeat = contig.Reads[0].IsInRepeat || contig.Reads[^1].IsInRepeat;
        return contig.IsSolid
            && (join.Pairs > 0 || !endsInRepeat)
            && contig.Reads.Count(read => read.IsInRepeat) <= MaxFractionInRepeats * contig.Reads.Count
            && reads.Count(read => !reads.Contains(catalog.MateOf(read))) <= MaxFractionOfStrays * reads.Count;
    }
}
