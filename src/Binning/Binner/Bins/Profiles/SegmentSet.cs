using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Kmers;

namespace Bwtbin.Binning.Bins;

/// <summary>
/// What the model bins: segments with their sequences, samples and links, whether of our graph or of an assembly.
/// </summary>
internal abstract class SegmentSet(Segment[] segments, SegmentLink[] links, double[] overallSampleFractions)
{
    private readonly Members linkEnds = Members.Of(
        Limits.CheckCount(2L * links.Length, "ends of links"),
        segments.Length,
        end => end % 2 == 0 ? links[end / 2].First : links[end / 2].Second
    );

    public SegmentLink[] Links => links;

    public int Count => segments.Length;

    public int Samples => overallSampleFractions.Length;

    /// <summary>The fraction of all reads that each sample gave.</summary>
    public double[] OverallSampleFractions => overallSampleFractions;

    /// <summary>The usual length of an insert; 0 without pairs.</summary>
    public virtual int Insert => 0;

    public Segment this[int segment] => segments[segment];

    /// <summary>End 2i is link i's first segment, and end 2i + 1 its second.</summary>
    public ReadOnlySpan<int> LinkEndsOf(int segment) => linkEnds[segment];

    public IEnumerable<SegmentLink> LinksOf(int segment) =>
        linkEnds[segment].ToArray().Select(end => Links[end / 2]);

    public bool HasLink(int segment, LinkKind kind)
    {
        foreach (var end in linkEnds[segment])
        {
            if (Links[end / 2].Kind == kind)
            {
                return true;
            }
        }

        return false;
    }

    public bool IsAtFork(int segment) => HasLink(segment, LinkKind.AcrossFork) || HasLink(segment, LinkKind.Branch);

    /// <summary>The segments of the scaffold that one lies in, in their order.</summary>
    public List<int> ScaffoldOf(int segment)
    {
        var (first, last) = (segment, segment);
        while (HasNext(first - 1))
        {
            first--;
        }

        while (HasNext(last))
        {
            last++;
        }

        return [.. Enumerable.Range(first, last - first + 1)];

        bool HasNext(int own) => own >= 0 && LinksOf(own).Any(link => link.IsInScaffold && link.First == own);
    }

    public virtual bool HasReads(int segment) => this[segment].Bases > 0;

    /// <summary>The chance that it is one long read, which its errors have left alone.</summary>
    public virtual double ChanceOfPoorLongRead(int segment) => 0;

    /// <summary>Counts the k-mers of a segment, or of a window of it, but for those in simple repeats.</summary>
    public abstract void CountKmers(int segment, CanonicalKmers kmers, Span<float> counts, Interval? window = null);

    /// <summary>Its bases in capitals, maybe with Ns.</summary>
    public abstract byte[] LettersOf(int segment);

    /// <summary>The fraction of a segment's reads that each sample gave.</summary>
    public abstract void AddSampleFractions(int segment, Span<float> fractions);
}
