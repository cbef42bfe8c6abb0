using Bwtbin.Binning.Consensus;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Resolve;

/// <summary>
/// Lengthens a contig with the mates of the reads near its ends, wherever those lie themselves. That takes it into its
/// own copy of a repeat, into a stretch that another species shares, and through overlaps too short to have been found.
/// Each thread needs its own.
/// </summary>
internal sealed class MateExtender(ReadLetters all, InsertSizes inserts, Wavefront aligner)
{
    private readonly Backbone backbone = new(all, aligner);
    private readonly HashSet<int> present = [];

    public DraftContig Extend(DraftContig contig) =>
        contig.Reads.Count > 1 && !contig.IsCircular && inserts.Median > 0
            ? Extend(Extend(contig, isRight: false), isRight: true) : contig;

    private DraftContig Extend(DraftContig contig, bool isRight)
    {
        var length = Math.Min(contig.Length, Tuning.Resolve.TailLength + contig.TipAt(isRight));

        // Positions count from the tail's start, outwards.
        var toContig = isRight ? new Pose(contig.Length - length, isReverse: false) : new Pose(length, isReverse: true);
        var mates = MissingMates(contig, isRight, toContig.Inverse);
        if (mates.Count == 0)
        {
            return contig;
        }

        var tail = contig.Slice(toContig.Of(new Interval(0, length)), []);
        var shift = Math.Max(inserts.Longest - inserts.Median, inserts.Median - inserts.Shortest);
        var grown = backbone.Extend((isRight ? tail : tail.Reversed()).Letters, mates, shift, contig.TipAt(isRight));
        if (grown.Length <= length)
        {
            return contig;
        }

        var (part, offset) = isRight ? (grown, contig.Length - length) : (grown.Reversed(), grown.Length - length);
        var moved = new Pose(offset, isReverse: false);
        return isRight
            ? new DraftContig(
                [.. contig.Letters.AsSpan(0, offset), .. part.Letters],
                DraftContig.Merged(contig.Reads, part.Reads.ConvertAll(read => read.In(moved)))
            )
            : new DraftContig(
                [.. part.Letters, .. contig.Letters.AsSpan(length)],
                DraftContig.Merged(contig.Reads.ConvertAll(read => read.In(moved)), part.Reads)
            );
    }

    /// <summary>
    /// The mates that should lie near an end and do not, each where it is expected, from left to right.
    /// </summary>
    private List<PlacedRead> MissingMates(DraftContig contig, bool isRight, Pose outwards)
    {
        present.Clear();
        var near = isRight ? new Interval(contig.Length - inserts.Longest, contig.Length) : new(0, inserts.Longest);
        present.UnionWith(contig.ReadsOver(near).Select(read => read.Read));
        var mates = new List<PlacedRead>();
        foreach (var read in MateLinks.Leaving(contig, isRight, inserts))
        {
            var mate = all.MateOf(read.Read);
            if (mate != read.Read && !read.IsBorrowed && !present.Contains(mate))
            {
                var end = read.In(outwards).Start + inserts.Median;
                mates.Add(new PlacedRead(mate, end - all.LengthOf(mate), end, IsReverse: true) { IsBorrowed = true });
            }
        }

        mates.Sort();
        return mates;
    }
}
