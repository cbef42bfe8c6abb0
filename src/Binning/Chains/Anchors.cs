using Bwtbin.Binning.Clustering;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Kmers;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Chains;

/// <summary>
/// The chains that are long enough to shape the bins, numbered among themselves, with their profiles.
/// </summary>
internal sealed class Anchors
{
    // Beyond this span, a chain's composition scatters more from the genes that it holds than from sampling.
    private const double TellingSpan = 20_000;

    private static readonly CanonicalKmers Tetramers = new(4);

    public Anchors(ChainGraph graph, RunContext run)
    {
        Graph = graph;
        ChainNumbers =
        [
            .. Enumerable.Range(0, graph.Chains.Length).Where(chain => graph.Chains[chain].Span >= Chain.AnchorSpan),
        ];
        OfChain = new int[graph.Chains.Length];
        Array.Fill(OfChain, -1);
        foreach (var (anchor, chain) in ChainNumbers.Index())
        {
            OfChain[chain] = anchor;
        }

        Words = new Points(Count, ChainGraph.Words.Count);
        Roots = new Points(Count, Tetramers.Count);
        Abundances = new Abundance[Count];
        run.For(Count, anchor =>
        {
            Abundances[anchor] = graph.Describe(ChainNumbers[anchor], Words[anchor]);
            TakeRoots(Words[anchor], Roots[anchor]);
        });
        Weights = [.. ChainNumbers.Select(chain => 1 / ((1 / graph.Chains[chain].Span) + (1 / TellingSpan)))];
        TrustedLinks =
        [
            .. graph
                .Links.Where(link => link.IsTrusted)
                .Select(link => (First: OfChain[link.First], Second: OfChain[link.Second]))
                .Where(link => link is { First: >= 0, Second: >= 0 }),
        ];
        TrustedNeighbours =
        [
            .. Enumerable
                .Range(0, Count)
                .Select(anchor =>
                    Neighbours(anchor).Where(end => end.Link.IsTrusted).Select(end => end.Anchor).ToArray()
                ),
        ];
    }

    public ChainGraph Graph { get; }

    public int Count => ChainNumbers.Length;

    public int[] ChainNumbers { get; }

    /// <summary>Each chain's number as an anchor, or −1.</summary>
    public int[] OfChain { get; }

    public Points Words { get; }

    /// <summary>
    /// The square roots of each anchor's 4-mer shares, in which sampling noise is the same for rare and common words.
    /// </summary>
    public Points Roots { get; }

    public Abundance[] Abundances { get; }

    /// <summary>The precision of each anchor's composition, as a span.</summary>
    public double[] Weights { get; }

    public (int First, int Second)[] TrustedLinks { get; }

    public int[][] TrustedNeighbours { get; }

    public Chain this[int anchor] => Graph.Chains[ChainNumbers[anchor]];

    /// <summary>The anchors that one is linked to.</summary>
    public IEnumerable<(int Anchor, ChainLink Link)> Neighbours(int anchor) =>
        Graph
            .LinksOf(ChainNumbers[anchor])
            .Select(link => (Anchor: OfChain[link.Other(ChainNumbers[anchor])], link))
            .Where(end => end.Anchor >= 0);

    public double SpanOf(List<int> anchors) => anchors.Sum(anchor => this[anchor].Span);

    /// <summary>
    /// Whether an anchor is a repeat: solidly linked to more neighbours than it has ends, all of them much shallower.
    /// </summary>
    public bool IsRepeat(int anchor)
    {
        const double TwoCopies = 1.7;
        return !this[anchor].IsWhole
            && Neighbours(anchor)
                .Count(end =>
                    end.Link.Strength >= ChainBuilder.SolidStrength
                    && TwoCopies * this[end.Anchor].Stretch.Depth < this[anchor].Stretch.Depth
                ) > 2;
    }

    private static void TakeRoots(ReadOnlySpan<float> words, Span<float> roots)
    {
        var total = float.Epsilon;
        for (var word = 0; word < ChainGraph.Words.Count; word++)
        {
            roots[Tetramers.NumberOf(ChainGraph.Words.KmerOf(word))] += words[word];
            roots[Tetramers.NumberOf(ChainGraph.Words.KmerOf(word) >> Dna.CodeBits)] += words[word];
            total += 2 * words[word];
        }

        foreach (ref var share in roots)
        {
            share = MathF.Sqrt(share / total);
        }
    }
}
