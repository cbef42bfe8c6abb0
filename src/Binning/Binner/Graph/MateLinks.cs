using Bwtbin.Binning.Sequences;

namespace Bwtbin.Binning.Graph;

/// <summary>The read pairs that lead out of one contig's end and into another's.</summary>
internal sealed class MateLinks
{
    // For two ends, the one with the lower number first: the bases of each pair's insert that lie in either contig.
    private readonly Dictionary<(ContigEnd, ContigEnd), List<(int One, int Other)>> pairs = [];
    private readonly InsertSizes inserts;

    public MateLinks(List<DraftContig> contigs, ReadLetters all, InsertSizes inserts)
    {
        this.inserts = inserts;
        var waiting = new Dictionary<int, (ContigEnd End, int Inside)>();
        foreach (var end in ContigEnd.AllOf(contigs.Count))
        {
            var contig = contigs[end.Contig];
            foreach (var read in Leaving(contig, end.IsRight, inserts).Where(read => !read.IsBorrowed))
            {
                var inside = end.IsRight ? contig.Length - read.Start : read.End;
                if (!waiting.Remove(all.MateOf(read.Read), out var mate))
                {
                    waiting[read.Read] = (end, inside);
                }
                else if (mate.End.Contig != end.Contig || mate.Inside + inside <= contig.Length)
                {
                    Add(mate.End, end, (mate.Inside, inside));
                }
            }
        }
    }

    /// <summary>Each two ends that a pair links.</summary>
    public IEnumerable<(ContigEnd One, ContigEnd Other)> Ends => pairs.Keys;

    /// <summary>The reads that point out of an end, are within an insert of it, and surely lie there.</summary>
    public static IEnumerable<PlacedRead> Leaving(DraftContig contig, bool isRight, InsertSizes inserts) =>
        contig
            .ReadsOver(isRight ? new(contig.Length - inserts.Longest, contig.Length) : new(0, inserts.Longest))
            .Where(read => read.IsReverse != isRight && read.Fit != ReadFit.Clipped && !read.IsInRepeat);

    /// <summary>The pairs that would have a usual insert if two ends overlapped by so many bases.</summary>
    public int Across(ContigEnd one, ContigEnd other, int overlap) =>
        pairs.TryGetValue(one.Number <= other.Number ? (one, other) : (other, one), out var found)
            ? found.Count(pair => inserts.Allows(pair.One + pair.Other - overlap))
            : 0;

    /// <summary>The pairs between two of <see cref="Ends"/>, and the bases that they put between those.</summary>
    public (int Pairs, int Distance) Between((ContigEnd, ContigEnd) ends) =>
        (pairs[ends].Count, inserts.Median - (int)pairs[ends].Average(pair => pair.One + pair.Other));

    /// <summary>PCR duplicates count once.</summary>
    private void Add(ContigEnd one, ContigEnd other, (int, int) pair)
    {
        pairs.TryAdd((one, other), []);
        if (!pairs[(one, other)].Contains(pair))
        {
            pairs[(one, other)].Add(pair);
        }
    }
}
