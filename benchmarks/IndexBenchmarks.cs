using System.Text;
using BenchmarkDotNet.Attributes;
using Bwtbin.Binning.Simulation;
using Bwtbin.Index;
using Bwtbin.Index.Construction;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Traversal;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Benchmarks;

/// <summary>The index's primitives on one thread, over the example community.</summary>
public class IndexBenchmarks
{
    private const int Queries = 1 << 16;
    private const int PatternLength = 32;
    private const int TraversalDepth = 51;

    private static readonly RunContext OneThread = new() { Threads = 1 };

    private ReadIndex index = null!;
    private RankJob ranks = null!;
    private string[] patterns = [];

    [Params(IndexLayout.Fast, IndexLayout.Compact)]
    public IndexLayout Layout { get; set; }

    [GlobalSetup]
    public void Build()
    {
        var reads = SimulatedCommunity
            .Pairs(ExampleCommunity.Community, seed: 1)
            .SelectMany(pair => new[] { pair.First, pair.Second })
            .ToList();
        index = IndexBuilder.Build(
            loader =>
            {
                loader.StartSample("");
                reads.ForEach(read => loader.Add([], Encoding.ASCII.GetBytes(read), isFirstMate: false));
            },
            Layout,
            new RunContext()
        );
        var random = new SplitMix(1);
        ranks = new RankJob([
            .. Enumerable.Range(0, Queries).Select(_ => (long)(random.NextDouble() * index.Summary.Rows)),
        ]);
        patterns = [.. reads.Take(Queries / PatternLength).Select(read => read[..PatternLength])];
    }

    [GlobalCleanup]
    public void Release() => index.Dispose();

    [Benchmark(OperationsPerInvoke = Queries)]
    public long Rank()
    {
        index.Tree.Accept(ranks);
        return ranks.Sum;
    }

    [Benchmark(OperationsPerInvoke = Queries)]
    public long ExtendLeft() => patterns.Sum(pattern => index.Bwt.Find(pattern).Size);

    [Benchmark]
    public long Traverse() =>
        index.Traverse(() => default(NodeCounter), TraversalDepth, OneThread).Sum(counter => counter.Nodes);

    [Benchmark]
    public long Invert()
    {
        long steps = 0;
        index.Invert(Strands.Both, step => steps += step.Count, OneThread);
        return steps;
    }

    private sealed class RankJob(long[] rows) : ITreeJob
    {
        public long Sum { get; private set; }

        public void Run<TTree>(TTree tree)
            where TTree : struct, IWaveletTree
        {
            foreach (var row in rows)
            {
                Sum += tree.Lf((int)row & 3, row);
            }
        }
    }

    private struct NodeCounter : ISuffixLinkVisitor
    {
        public long Nodes { get; private set; }

        public readonly void Expect(int depth, long row) { }

        public void VisitNode(SuffixNode node) => Nodes++;

        public readonly void VisitBranches(int depth, long row, ulong branches, ulong runStarts) { }
    }
}
