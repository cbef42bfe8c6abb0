using System.Runtime.CompilerServices;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;

namespace Bwtbin.Binning.Layout;

/// <summary>What is known of a contig without a consensus.</summary>
/// <param name="Extent">From its first base to its last, along the read that names it.</param>
/// <param name="Reads">Its reads.</param>
/// <param name="LongestRead">The length of the longest of them.</param>
internal readonly record struct ReadGroup(Interval Extent, int Reads, int LongestRead);

/// <summary>
/// Where each read lies in its contig: a union-find whose links also hold a pose, in 24 bytes a read.
/// A contig is named by one of its reads. Any number of threads may find at once, while none joins.
/// </summary>
internal sealed class ReadLayout
{
    // Twice this still fits a pose.
    private const int MaxContigLength = 1 << 28;
    private const int PoseShift = 32;

    // A link is read and written as one word, so that no thread sees half of another's shortcut.
    private readonly Region<long> links;
    private readonly Region<ReadGroup> contigs;

    public ReadLayout(int[] readLengths, DisposalScope scope)
    {
        links = scope.Allocate<long>(readLengths.Length);
        contigs = scope.Allocate<ReadGroup>(readLengths.Length);
        for (var read = 0; read < readLengths.Length; read++)
        {
            Link(read, read, default);
            contigs[read] = new ReadGroup(new Interval(0, readLengths[read]), 1, readLengths[read]);
        }
    }

    public ReadGroup this[int contig] => contigs[contig];

    public void Prefetch(int read) => links.Prefetch(read);

    /// <summary>Starts loading the next link up, and its contig, once a read's own link has had time to load.</summary>
    public void PrefetchParent(int read) => PrefetchContig(LinkOf(read).Parent);

    public void PrefetchContig(int contig)
    {
        links.Prefetch(contig);
        contigs.Prefetch(contig);
    }

    /// <summary>The contig that a read or a former contig is in, and how it lies there.</summary>
    public (int Contig, Pose Pose) Find(int read)
    {
        var pose = default(Pose);
        for (var (parent, step) = LinkOf(read); parent != read; (parent, step) = LinkOf(read))
        {
            var (grandparent, next) = LinkOf(parent);
            if (grandparent != parent)
            {
                Link(read, grandparent, next.Of(step));
            }

            (read, pose) = (grandparent, next.Of(step).Of(pose));
        }

        return (read, pose);
    }

    /// <summary>The reads of each contig, by the read that names it. Any other read has none.</summary>
    public Members Groups(RunContext run)
    {
        var names = new int[links.Length];
        run.ForEach(names.Length, read => names[read] = Find(read).Contig);
        return Members.Of(names.Length, names.Length, read => names[read]);
    }

    /// <summary>Gives new lengths to some reads that have each been alone so far.</summary>
    public void Shorten(bool[] isShorter, int[] lengths)
    {
        foreach (var read in Enumerable.Range(0, isShorter.Length).Where(read => isShorter[read]))
        {
            contigs[read] = new ReadGroup(new Interval(0, lengths[read]), 1, lengths[read]);
        }
    }

    /// <summary>Makes one contig of reads that have each been alone so far.</summary>
    public void Join(List<PlacedRead> reads)
    {
        foreach (var read in reads.Skip(1))
        {
            TryJoin(reads[0].Read, read.Read, reads[0].Pose.Inverse.Of(read.Pose));
        }
    }

    /// <summary>Makes one of two contigs, given how the second lies along the first.</summary>
    public bool TryJoin(int first, int second, Pose pose)
    {
        if (contigs[first].Reads < contigs[second].Reads)
        {
            (first, second, pose) = (second, first, pose.Inverse);
        }

        var (one, other) = (contigs[first], contigs[second]);
        var extent = one.Extent.Hull(pose.Of(other.Extent));
        if (extent.Length > MaxContigLength)
        {
            return false;
        }

        Link(second, first, pose);
        contigs[first] = new ReadGroup(extent, one.Reads + other.Reads, Math.Max(one.LongestRead, other.LongestRead));
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Parent, Pose Pose) LinkOf(int read)
    {
        // Do not cast this word to a struct: the JIT then loads each field on its own, volatile or not.
        var link = Volatile.Read(ref links[read]);
        return ((int)link, Pose.FromBits((int)(link >> PoseShift)));
    }

    private void Link(int read, int parent, Pose pose) =>
        Volatile.Write(ref links[read], ((long)pose.Bits << PoseShift) | (uint)parent);
}
