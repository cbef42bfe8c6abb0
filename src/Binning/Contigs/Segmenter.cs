using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Reads;

namespace Bwtbin.Binning.Contigs;

/// <summary>
/// Cuts scaffolds into segments. Where two scaffolds share sequence, the greedy layout may have run from one genome
/// into another, so both are cut there. What is left is cut to a length that has a clear composition.
/// </summary>
internal sealed class Segmenter
{
    // Longer segments would hardly have a clearer composition, and a wrong join within one would cost more.
    private const int MaxSegmentLength = 15_000;
    private const int ReadsPerReport = 1 << 16;

    private readonly ReadCatalog catalog;
    private readonly ReadLayout layout;
    private readonly int[] readLengths;
    private readonly Members piecesOfReads;
    private readonly List<int> segmentStarts = [];

    /// <summary>Cuts every scaffold, given the bundles that are left between them.</summary>
    public Segmenter(
        ReadCatalog catalog,
        int[] readLengths,
        ReadLayout layout,
        BundleRules rules,
        Bundle[] bundles,
        RunContext run
    )
    {
        run.Report("cutting scaffolds", 0, catalog.Count);
        (this.catalog, this.layout, this.readLengths) = (catalog, layout, readLengths);
        piecesOfReads = Members.Of(catalog.PieceReads.Length, catalog.Count, piece => catalog.PieceReads[piece]);
        SegmentOfRead = new int[catalog.Count];
        var forks = bundles
            .Where(rules.IsFork)
            .SelectMany(bundle => new[] { bundle, bundle.Swapped })
            .ToLookup(bundle => bundle.First, bundle => bundle.OnFirst);
        var readsOfScaffolds = Members.Of(catalog.Count, catalog.Count, read => layout.Find(read).Contig);
        var firstSegments = new int[catalog.Count + 1];
        for (var scaffold = 0; scaffold < catalog.Count; scaffold++)
        {
            if (scaffold % ReadsPerReport == 0)
            {
                run.Report("cutting scaffolds", scaffold, catalog.Count);
            }

            if (!readsOfScaffolds[scaffold].IsEmpty)
            {
                AddScaffold(InOrder(readsOfScaffolds[scaffold]), CutsOf(layout[scaffold], forks[scaffold]));
            }

            firstSegments[scaffold + 1] = Segments.Count;
        }

        TileStarts.Add(Tiles.Count);
        var links =
            from bundle in bundles
            let kind = rules.KindOf(bundle)
            where kind is not null
            select new SegmentLink(
                SegmentAt(bundle),
                SegmentAt(bundle.Swapped),
                kind.Value,
                (int)rules.Matched(bundle)
            );
        Links.AddRange(
            links
                .GroupBy(link => (link.First, link.Second))
                .Select(parallel => parallel.MinBy(link => (link.Kind, -link.Matched)))
        );

        int SegmentAt(Bundle bundle)
        {
            var first = firstSegments[bundle.First];
            var cuts = firstSegments[bundle.First + 1] - first - 1;
            return first + Search.FirstFailing(cuts, cut => segmentStarts[first + cut + 1] <= bundle.OnFirst.Middle);
        }
    }

    public int[] SegmentOfRead { get; }

    public List<Segment> Segments { get; } = [];

    public List<SegmentLink> Links { get; } = [];

    public List<Tile> Tiles { get; } = [];

    public List<int> TileStarts { get; } = [];

    /// <summary>The boundaries of a scaffold's segments, its two ends included.</summary>
    private static List<Cut> CutsOf(Contig scaffold, IEnumerable<Interval> forks)
    {
        var extent = scaffold.Extent;
        var shortest = 2 * Math.Min(scaffold.LongestRead, ReadKind.LongRead);
        List<Cut> cuts = [new(extent.Start, IsFork: false)];
        var positions = forks.SelectMany(fork =>
            fork.Length >= shortest ? [fork.Start, fork.End] : new[] { fork.Middle }
        );
        foreach (var position in positions.Order())
        {
            if (position - cuts[^1].Position >= shortest && extent.End - position >= shortest)
            {
                CutUpTo(position, isFork: true);
            }
        }

        CutUpTo(extent.End, isFork: false);
        return cuts;

        void CutUpTo(int end, bool isFork)
        {
            var start = cuts[^1].Position;
            var parts = 1 + ((end - start) / MaxSegmentLength);
            for (var part = 1; part <= parts; part++)
            {
                cuts.Add(new Cut(start + (int)((long)(end - start) * part / parts), isFork && part == parts));
            }
        }
    }

    private PlacedRead[] InOrder(ReadOnlySpan<int> reads)
    {
        var placed = new PlacedRead[reads.Length];
        var keys = new long[reads.Length];
        for (var i = 0; i < reads.Length; i++)
        {
            var (read, mate) = (reads[i], catalog.MateOf(reads[i]));
            var (scaffold, pose) = layout.Find(read);
            var hasMate = mate != read && layout.Find(mate).Contig == scaffold;
            placed[i] = new PlacedRead(read, pose, pose.Of(new Interval(0, readLengths[read])), hasMate);
            keys[i] = ((long)placed[i].Bases.Start * reads.Length) + i;
        }

        Array.Sort(keys, placed);
        return placed;
    }

    private void AddScaffold(PlacedRead[] reads, List<Cut> cuts)
    {
        var firstRead = 0;
        for (var part = 0; part + 1 < cuts.Count; part++)
        {
            var extent = new Interval(cuts[part].Position, cuts[part + 1].Position);
            var (isFirst, isLast) = (part == 0, part + 2 == cuts.Count);
            while (!isFirst && firstRead < reads.Length && reads[firstRead].Bases.End < extent.Start)
            {
                firstRead++;
            }

            if (!isFirst)
            {
                var kind = cuts[part].IsFork ? LinkKind.AcrossFork : LinkKind.Adjacent;
                Links.Add(new SegmentLink(Segments.Count - 1, Segments.Count, kind));
            }

            AddSegment(reads.AsSpan(firstRead), extent, openEnds: (isFirst ? 1 : 0) + (isLast ? 1 : 0));
        }
    }

    /// <summary>
    /// Piles up and tiles the reads over some bases. A read's segment is the last that starts by its middle.
    /// </summary>
    private void AddSegment(ReadOnlySpan<PlacedRead> reads, Interval extent, int openEnds)
    {
        TileStarts.Add(Tiles.Count);
        double bases = 0;
        double squares = 0;
        var tiledTo = extent.Start;
        for (var i = 0; i < reads.Length && reads[i].Bases.Start <= extent.End; i++)
        {
            var read = reads[i];
            var inside = read.Bases.Within(extent);
            if (read.Bases.Middle >= extent.Start)
            {
                SegmentOfRead[read.Read] = Segments.Count;
            }

            if (inside.Length > 0)
            {
                bases += inside.Length;
                squares += (read.HasMate ? 2.0 : 1.0) * inside.Length * inside.Length;
            }

            // A read that the next one outdoes is passed over, so that tiles are few and long.
            var next = reads[Math.Min(i + 1, reads.Length - 1)].Bases.Within(extent);
            var isOutdone = i + 1 < reads.Length && next.Start <= tiledTo && next.End >= inside.End;
            if (inside.End > tiledTo && !isOutdone)
            {
                AddTiles(read, inside with { Start = Math.Max(inside.Start, tiledTo) });
                tiledTo = inside.End;
            }
        }

        // Molecules of unequal length count as the number of equal ones that would scatter as much (Kish 1965).
        var fragments = bases * bases / Math.Max(1, squares);
        Segments.Add(new Segment(extent.Length, (float)bases, (float)fragments, openEnds));
        segmentStarts.Add(extent.Start);
    }

    private void AddTiles(PlacedRead read, Interval bases)
    {
        var wanted = read.Pose.Inverse.Of(bases);
        foreach (var piece in piecesOfReads[read.Read])
        {
            var offset = catalog.PieceOffsets[piece];
            var inside = wanted.Within(new Interval(offset, offset + catalog.PieceLengths[piece]));
            if (inside.Length > 0)
            {
                Tiles.Add(new Tile(piece, inside.Start - offset, inside.Length));
            }
        }
    }

    private readonly record struct Cut(int Position, bool IsFork);

    private readonly record struct PlacedRead(int Read, Pose Pose, Interval Bases, bool HasMate);
}
