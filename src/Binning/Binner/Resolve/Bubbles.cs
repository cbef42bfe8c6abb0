using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Resolve;

/// <summary>
/// Keeps the side of each bubble that a contig does not take. That is tied to one of its reads, so it follows the
/// contig through every later join and cut.
/// </summary>
internal sealed class Bubbles
{
    private readonly Dictionary<int, (byte[] Letters, Pose AlongRead)> byRead = [];

    /// <summary>Is shown an overlap whose first contig hands its reads to the second.</summary>
    public void Note(Overlap overlap)
    {
        var side = overlap.First.Contig;
        if (
            overlap.IsContained
            && side.Reads.Count >= Tuning.Resolve.MinReadsOfBubble
            && overlap.Differences >= Tuning.Resolve.MinDifferencesOfBubble
        )
        {
            var read = side.Reads[side.Reads.Count / 2];
            byRead[read.Read] = (side.Letters, read.Pose.Inverse);
        }
    }

    /// <summary>Those of a contig, about from left to right.</summary>
    public Bubble[] Of(DraftContig contig) =>
        [
            .. from read in byRead.Count > 0 ? contig.Reads : []
            where !read.IsBorrowed && byRead.ContainsKey(read.Read)
            let side = byRead[read.Read]
            let pose = read.Pose.Of(side.AlongRead)
            select new Bubble(
                pose.IsReverse ? Dna.ReverseComplement(side.Letters) : side.Letters,
                pose.Of(new Interval(0, side.Letters.Length))
            ),
        ];
}
