using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Memory;

namespace Bwtbin.Binning.Layout;

/// <summary>A boundary of a segment in its scaffold.</summary>
internal readonly record struct Boundary(int Position, bool IsFork);

/// <summary>The reads as the layout has them, with their lengths without adapters.</summary>
internal sealed record LaidOutReads(ReadLetters Letters, int[] Lengths, Molecules Molecules, ReadLayout Layout);

/// <summary>Makes the segments of some scaffolds, given their boundaries. Each thread has its own.</summary>
/// <param name="all">The reads.</param>
/// <param name="firstSegment">The number of the first segment that it makes.</param>
/// <param name="segmentOfRead">Where it writes each read's segment.</param>
internal sealed class ScaffoldCutter(LaidOutReads all, int firstSegment, int[] segmentOfRead)
{
    private const int Lookahead = 8;

    public List<Segment> Segments { get; } = [];

    /// <summary>Where each segment starts in its scaffold.</summary>
    public List<int> SegmentStarts { get; } = [];

    public List<SegmentLink> Links { get; } = [];

    private int NextSegment => firstSegment + Segments.Count;

    public void Add(ReadOnlySpan<int> readsOfScaffold, List<Boundary> boundaries, bool isCircle)
    {
        var circle = isCircle ? NextSegment : -1;
        var reads = InOrder(readsOfScaffold);
        var firstRead = 0;
        for (var part = 0; part + 1 < boundaries.Count; part++)
        {
            var extent = new Interval(boundaries[part].Position, boundaries[part + 1].Position);
            var (isFirst, isLast) = (part == 0, part + 2 == boundaries.Count);
            while (!isFirst && firstRead < reads.Length && reads[firstRead].Bases.End < extent.Start)
            {
                firstRead++;
            }

            if (!isFirst)
            {
                var kind = boundaries[part].IsFork ? LinkKind.AcrossFork : LinkKind.Adjacent;
                Links.Add(new SegmentLink(NextSegment - 1, NextSegment, kind));
            }

            var openEnds = isCircle ? 0 : (isFirst ? 1 : 0) + (isLast ? 1 : 0);
            AddSegment(reads.AsSpan(firstRead), extent, openEnds, circle);
        }
    }

    private ScaffoldRead[] InOrder(ReadOnlySpan<int> reads)
    {
        var placed = new ScaffoldRead[reads.Length];
        var keys = new long[reads.Length];
        for (var i = 0; i < reads.Length; i++)
        {
            var coming = reads[Math.Min(reads.Length - 1, i + Lookahead)];
            all.Layout.Prefetch(coming);
            all.Lengths.Prefetch(coming);
            all.Letters.Catalog.StartsPair.Prefetch(coming);
            var (read, mate) = (reads[i], all.Letters.MateOf(reads[i]));
            var (scaffold, pose) = all.Layout.Find(read);
            var hasMate = mate != read && all.Layout.Find(mate).Contig == scaffold;
            placed[i] = new ScaffoldRead(read, pose.Of(new Interval(0, all.Lengths[read])), hasMate);
            keys[i] = ((long)placed[i].Bases.Start * reads.Length) + i;
        }

        Array.Sort(keys, placed);
        return placed;
    }

    /// <summary>
    /// Piles up the reads over some bases. A read's segment is the last that starts by its middle.
    /// </summary>
    private void AddSegment(ReadOnlySpan<ScaffoldRead> reads, Interval extent, int openEnds, int circle)
    {
        double bases = 0;
        double squares = 0;
        for (var i = 0; i < reads.Length && reads[i].Bases.Start <= extent.End; i++)
        {
            var read = reads[i];
            var inside = read.Bases.Within(extent);
            if (read.Bases.Middle >= extent.Start)
            {
                segmentOfRead[read.Read] = NextSegment;
            }

            if (inside.Length > 0 && !all.Molecules.IsCopy(all.Letters.InIndex(read.Read)))
            {
                bases += inside.Length;
                squares += (read.HasMate ? 2.0 : 1.0) * inside.Length * inside.Length;
            }
        }

        // Molecules of unequal length count as the number of equal ones that would scatter as much (Kish 1965).
        var fragments = bases * bases / Math.Max(1, squares);
        Segments.Add(new Segment(extent.Length, (float)bases, (float)fragments, openEnds, circle));
        SegmentStarts.Add(extent.Start);
    }

    private readonly record struct ScaffoldRead(int Read, Interval Bases, bool HasMate);
}
