using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;

namespace Bwtbin.Binning.Resolve;

/// <summary>
/// Cuts a contig where a few molecules have led it off a way that far more take. In a library with many chimeras,
/// that is one of those. In any other it is likelier a thin place beside a repeat, or a rarer strain.
/// </summary>
internal static class JunctionCutter
{
    public static List<DraftContig> Cut(List<DraftContig> contigs, ReadNoise noise, OverlapSearch search)
    {
        var junctions = (
            from overlap in noise.IsChimeric ? search.RepeatsIn(contigs.Where(contig => contig.IsSolid)) : []
            from fork in new[] { overlap, overlap.Swapped }
            from isRight in Overlap.Sides
            where fork.LeavesWeakly(isRight, noise) && !fork.First.Contig.IsCircular
            select (fork.First.Contig, Position: fork.First.Edge(isRight))
        ).ToLookup(junction => junction.Contig, junction => junction.Position);
        return
        [
            .. contigs.SelectMany(one => junctions.Contains(one) ? Pieces(one, [.. junctions[one].Order()]) : [one]),
        ];
    }

    /// <summary>They do not overlap, since the reads across a junction fit neither side.</summary>
    private static IEnumerable<DraftContig> Pieces(DraftContig contig, int[] junctions) =>
        from part in junctions.Prepend(0).Zip(junctions.Append(contig.Length), (start, end) => new Interval(start, end))
        let reads = contig.ReadsOver(part).Where(read => part.Holds(read.Span.Middle)).ToList()
        where part.Length > KmerHashTable.K && reads.Count > 0
        select contig.Slice(part, reads);
}
