using System.Text;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Resolve;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index;
using Bwtbin.Index.Construction;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;

namespace Bwtbin.Tests.Support;

/// <summary>Contigs that are built by hand: flawless pairs tile each text, at their true places.</summary>
internal sealed class HandGraph : IDisposable
{
    public const int ReadLength = 100;
    public const int Insert = 300;

    private readonly DisposalScope scope = new();

    public HandGraph(params (string Text, int Depth)[] texts)
    {
        var reads = new List<string>();
        foreach (var (text, depth) in texts)
        {
            var (placed, step, last) = (new List<PlacedRead>(), 2 * ReadLength / depth, text.Length - Insert);
            foreach (var start in Enumerable.Range(0, (last / step) + 1).Select(i => i * step).Concat([0, last, last]))
            {
                placed.Add(new PlacedRead(reads.Count, start, start + ReadLength, IsReverse: false));
                placed.Add(
                    new PlacedRead(reads.Count + 1, start + Insert - ReadLength, start + Insert, IsReverse: true)
                );
                reads.Add(text.Substring(start, ReadLength));
                reads.Add(Naive.ReverseComplement(text.Substring(start + Insert - ReadLength, ReadLength)));
            }

            Contigs.Add(new DraftContig(Bytes(text), placed));
        }

        Letters = LettersOf(scope.Add(new ReadCase([.. reads], K: 1, Pairs: reads.Count / 2).Build()), scope);
    }

    public static InsertSizes Inserts { get; } = new(Insert - 50, Insert, Insert + 50);

    public List<DraftContig> Contigs { get; } = [];

    public ReadLetters Letters { get; }

    public OverlapSearch Finder { get; } = new(new RunContext());

    public static byte[] Bytes(string text) => Encoding.ASCII.GetBytes(text);

    /// <summary>The letters of some contigs, each on its lesser strand, in order.</summary>
    public static string[] TextsOf(IEnumerable<DraftContig> contigs) =>
        Sorted([.. contigs.Select(contig => Encoding.ASCII.GetString(contig.Letters))]);

    public static string[] Sorted(params string[] texts) =>
        [.. texts.Select(Naive.Canonical).Order(StringComparer.Ordinal)];

    public static ReadLetters LettersOf(ReadIndex index, DisposalScope scope)
    {
        var pieces = scope.Add(ReadRecovery.AllPieces(index, new RunContext()));
        return new ReadLetters(new ReadKinds(index), pieces, index.Catalog.Lengths, [], scope)
        {
            Qualities = Qualities.Of(index, pieces, scope),
        };
    }

    /// <summary>The index of reads with their qualities, of which the first few are pairs.</summary>
    public static ReadIndex IndexOf(IEnumerable<(string Letters, string Qualities)> reads, int pairs = 0) =>
        IndexBuilder.Build(
            loader =>
            {
                loader.StartSample("");
                foreach (var (i, (letters, qualities)) in reads.Index())
                {
                    loader.Add("r"u8, Bytes(letters), isFirstMate: i < 2 * pairs && i % 2 == 0, Bytes(qualities));
                }
            },
            IndexLayout.Fast,
            new RunContext()
        );

    public OverlapGraph Overlaps(Bubbles? bubbles = null) => OverlapGraph.Of(Contigs, Finder, bubbles ?? new Bubbles());

    /// <summary>The contigs once all joins that have no rival are made.</summary>
    public List<DraftContig> Joined()
    {
        var graph = Overlaps();
        var links = new MateLinks(graph.Contigs, Letters, Inserts);
        var run = new RunContext();
        return [.. ContigSplicer.Chains(graph.Contigs, new JoinChooser(graph, links, default, run).Choose(), run)];
    }

    public void Dispose() => scope.Dispose();
}
