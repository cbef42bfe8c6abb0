using System.Runtime.InteropServices;
using Bwtbin.Binning.Kmers;
using Bwtbin.Binning.Overlaps;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Format;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

// The namespace in which it was released.
namespace Bwtbin.Binning.Sweeps;

/// <summary>
/// A maximum spanning forest of the reads' overlaps, in 12 bytes a read. Its edges of length k or more
/// give exactly the k-rc components, for every k that it covers.
/// </summary>
public sealed class OverlapForest
{
    // In an index this small, even the overlaps that come by chance are few.
    private const long RowsWithEveryK = 1 << 22;
    private const string OriginSection = "origin";
    private const string EdgesSection = "edges";

    private static readonly FileKind Kind = new("BWTBINFO", 1, "forest", "bwtbin sweep");

    private readonly ReadIndex index;
    private readonly ArraySegment<Edge> edges;

    private OverlapForest(ReadIndex index, int floor, ArraySegment<Edge> edges) =>
        (this.index, Floor, this.edges) = (index, floor, edges);

    /// <summary>The smallest k that the forest covers.</summary>
    public int Floor { get; }

    /// <summary>Builds the forest by one traversal and one inversion.</summary>
    public static OverlapForest Build(ReadIndex index, RunContext run) =>
        Build(index, FloorFor(index), index.StartStage(QueryNeeds.Sweep(index.Summary), run));

    /// <summary>The forest in a file, or null if that is missing, damaged or another index's.</summary>
    public static OverlapForest? Load(ReadIndex index, string path) =>
        SectionFile.ReadCache(path, Kind, sections =>
            sections.Get<ulong>(OriginSection).Span is [var checksum, var floor] && checksum == index.Checksum
                ? new OverlapForest(index, (int)floor, sections.Get<Edge>(EdgesSection).Span.ToArray())
                : null
        );

    /// <summary>Writes the forest, tied to the index's checksum.</summary>
    public void Save(string path, CancellationToken cancellation = default)
    {
        using var scratch = new DisposalScope();
        var sections = new SectionSet(path, Kind);
        sections.Add<ulong>(OriginSection, [index.Checksum, (ulong)Floor], scratch);
        sections.Add<Edge>(EdgesSection, edges, scratch);
        SectionFile.Save(sections, path, cancellation);
    }

    /// <summary>Whether the forest knows the components of this k.</summary>
    public bool Covers(int k) => k >= Floor && k <= LongestFirst.Longest;

    /// <summary>The k-rc components, numbered in order of their first reads.</summary>
    public Partition Components(int k, bool joinMates)
    {
        var sets = Descend(
                [
                    Covers(k)
                        ? k
                        : throw new ArgumentOutOfRangeException(nameof(k), k, "The forest does not cover this k."),
                ],
                joinMates
            )
            .Single()
            .Sets;
        return Partition.ByFirstRead(sets.Count, sets.Count, sets.Find);
    }

    internal static int FloorFor(ReadIndex index) =>
        index.Summary.Rows <= RowsWithEveryK ? 1 : OverlapList.MinInformativeLength(index);

    internal static OverlapForest Build(ReadIndex index, int floor, RunContext run)
    {
        using var scratch = new DisposalScope();
        var pieceReads = index.Catalog.PieceReads;
        var overlaps = OverlapFinder.Find(
            index,
            floor,
            (text, _) => pieceReads[StringNumber.PieceOf(text)],
            scratch,
            run
        );
        var sets = new DisjointSets(index.Summary.Reads);
        var edges = new Edge[index.Summary.Reads];
        var count = 0;
        overlaps.ForEach(Consider, run);
        return new OverlapForest(index, floor, new ArraySegment<Edge>(edges, 0, count));

        void Consider(int first, int second, int length)
        {
            if (sets.Find(first) != sets.Find(second))
            {
                sets.Union(first, second);
                edges[count++] = new Edge(first, second, length);
            }
        }
    }

    /// <summary>
    /// The components of each k, from the largest k down. The sets are one object, which keeps growing.
    /// </summary>
    internal IEnumerable<(int K, DisjointSets Sets)> Descend(IEnumerable<int> ks, bool joinMates)
    {
        var sets = new DisjointSets(index.Summary.Reads);
        for (var read = 0; read < sets.Count && joinMates; read++)
        {
            sets.Union(read, index.Catalog.MateOf(read));
        }

        var used = 0;
        foreach (var k in ks.OrderDescending())
        {
            for (; used < edges.Count && edges[used].Length >= k; used++)
            {
                sets.Union(edges[used].First, edges[used].Second);
            }

            yield return (k, sets);
        }
    }

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Edge(int First, int Second, int Length);
}
