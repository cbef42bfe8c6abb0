using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Layout;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Strains;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;

namespace Bwtbin.Tests.Binning;

/// <summary>
/// What becomes of the contigs that long reads make of one strain alone. Their bins are given by hand.
/// </summary>
public sealed class StrainCopyTests : IDisposable
{
    private const int ReadLength = 1000;

    private static readonly RunContext Run = new();

    private readonly DisposalScope scope = new();
    private readonly Families letters = new(seed: 59, isNucleotide: true);
    private readonly string species;

    public StrainCopyTests() => species = letters.Random(30_000);

    [Theory]
    [InlineData(10_000, 0.04, 1)]
    [InlineData(10_000, 0.15, 2)]
    [InlineData(28_000, 0.04, 2)]
    public void OnlyAPartOfAnotherStrainLosesItsBin(int length, double distance, int bin)
    {
        var graph = GraphOf((species, 4, 1), (letters.Mutate(species[..length], distance), 2, 2));
        var merged = StrainCopies.Merge(graph, [1, 2]);
        Assert.Equal([1, bin], merged.Assignment.OfContigs.Select(place => place.Bin));
        Assert.Equal(bin, merged.BinOf(merged.Graph.Letters.Count - 1));
    }

    [Theory]
    [InlineData(2, true)]
    [InlineData(8, false)]
    public void AProphageWithItsFlanksIsACopyUnlessItLiesDeeperThanItsSpecies(int depth, bool isCopy)
    {
        var prophage = letters.Mutate(species[..8000], 0.01).Insert(4000, letters.Random(8000));
        var returned = StrainCopies.Return(GraphOf((species, 4, 1), (prophage, depth, 0)), [1], [1], Run);
        Assert.Equal(isCopy ? [1] : [], returned.Copies);
        Assert.Equal(isCopy ? 1 : 0, returned.BinOf(returned.Graph.Letters.Count - 1));
        Assert.Equal([1, 0], returned.Assignment.OfContigs.Select(place => place.Bin));
    }

    public void Dispose() => scope.Dispose();

    private BinnedGraph GraphOf(params (string Text, int Depth, int Bin)[] contigs)
    {
        var (reads, labels, finished) = (new List<string>(), new List<int>(), new List<FinishedContig>());
        foreach (var (text, depth, bin) in contigs)
        {
            var places = new List<PlacedRead>();
            for (var start = 0; start + ReadLength <= text.Length; start += ReadLength / depth)
            {
                places.Add(new PlacedRead(reads.Count, start, start + ReadLength, false));
                reads.Add(text.Substring(start, ReadLength));
                labels.Add(bin);
            }

            finished.Add(new FinishedContig(new DraftContig(HandGraph.Bytes(text), places), []));
        }

        using var index = Binned.IndexOf([], [.. reads]);
        var graph = FirstGraph.Of(index, scope, Run) with { Contigs = finished };
        Placement[] bins = [.. contigs.Select(contig => new Placement(contig.Bin, 1))];
        return new BinnedGraph(
            graph,
            Assignment.Numbered(graph, [.. labels], new float[labels.Count], [], bins),
            index.Summary
        );
    }
}
