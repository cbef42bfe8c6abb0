using Bwtbin.Binning.Artefacts;
using Bwtbin.Binning.Groups;
using Bwtbin.Index;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Kmers;
using Bwtbin.Index.Reads;

namespace Bwtbin.Binning.Chains;

/// <summary>All chains, with their reads and their links.</summary>
internal sealed class ChainGraph
{
    /// <summary>
    /// The words that chains are described by. Their last base is the one that a bin's Markov model predicts.
    /// </summary>
    public static readonly CanonicalKmers Words = new(5);

    // Reads beyond this depth add time, and next to nothing to a composition.
    private const double UsefulDepth = 6;

    private readonly ReadCatalog catalog;
    private readonly CleanReads reads;
    private readonly float[] depths;
    private readonly Members pieces;
    private readonly Members linkEnds;
    private readonly int[] sampleEnds;

    public ChainGraph(ReadIndex index, ReadGraph graph, CleanReads reads)
    {
        catalog = index.Catalog;
        this.reads = reads;
        depths = graph.Survey.Depths.Depths;
        Scale = graph.Scale;
        (var chainOfGroup, Links, var isWhole) = ChainBuilder.Build(
            graph,
            ReadGraph.StretchesOf(graph.Groups, catalog, depths)
        );
        OfReads = Partition.ByFirstRead(catalog.Count, chainOfGroup.Count, read =>
            chainOfGroup.Labels[graph.Groups.Labels[read] - 1] - 1
        );
        Chains =
        [
            .. ReadGraph
                .StretchesOf(OfReads, catalog, depths)
                .Zip(isWhole, (stretch, whole) => new Chain(stretch, whole)),
        ];
        pieces = Members.Of(catalog.PieceReads.Length, Chains.Length, piece =>
            OfReads.Labels[catalog.PieceReads[piece]] - 1
        );
        linkEnds = Members.Of(2 * Links.Length, Chains.Length, end =>
            end % 2 == 0 ? Links[end / 2].First : Links[end / 2].Second
        );
        var total = 0;
        sampleEnds = [.. index.Summary.Samples.Select(sample => total += sample.Reads)];
        ReadsPerFragment = (double)catalog.Count / Math.Max(1, catalog.Count - index.Summary.Pairs);
    }

    public ReadScale Scale { get; }

    /// <summary>Each read's chain, from 1.</summary>
    public Partition OfReads { get; }

    public Chain[] Chains { get; }

    public ChainLink[] Links { get; }

    public int Samples => sampleEnds.Length;

    public double ReadsPerFragment { get; }

    /// <summary>End 2i is link i's first chain, and end 2i + 1 its second.</summary>
    public ReadOnlySpan<int> LinkEndsOf(int chain) => linkEnds[chain];

    public IEnumerable<ChainLink> LinksOf(int chain) => linkEnds[chain].ToArray().Select(end => Links[end / 2]);

    /// <summary>
    /// Counts a chain's words, each read weighted so that the stretch counts once, and returns its abundance.
    /// </summary>
    public Abundance Describe(int chain, Span<float> words)
    {
        words.Clear();
        var sampleReads = new float[Samples];
        var members = pieces[chain];
        var stride = (int)Math.Max(1, Chains[chain].Stretch.Depth / UsefulDepth);
        for (int i = 0, sample = 0; i < members.Length; i++)
        {
            var read = catalog.PieceReads[members[i]];
            while (read >= sampleEnds[sample])
            {
                sample++;
            }

            sampleReads[sample] += (float)catalog.PieceLengths[members[i]] / catalog.Lengths[read];
            if (i % stride == 0 && depths[read] > 0)
            {
                reads.CountWords(members[i], Words, stride / depths[read], words);
            }
        }

        return Abundance.Of(this, chain, sampleReads);
    }
}
