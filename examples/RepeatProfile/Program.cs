// Counts the maximal repeats of each length with a visitor of its own, and then the components at the commonest length.
// Usage: dotnet run --project examples/RepeatProfile -- reads.fq
using Bwtbin.Binning.Components;
using Bwtbin.Index;
using Bwtbin.Index.Construction;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Traversal;

const int Shortest = 20;
const int Longest = 100;

var run = new RunContext();
using var index = IndexBuilder.Build(args.Select(ReadSource.Unpaired), IndexLayout.Fast, run);

// Each thread fills a visitor of its own, so no lock is needed.
var visitors = index.Traverse(() => new RepeatCounter(new long[Longest + 1]), Longest, run);
var k = Enumerable
    .Range(Shortest, Longest - Shortest + 1)
    .MaxBy(length => visitors.Sum(visitor => visitor.ByLength[length]));

var components = ReadComponents.Find(index, new ComponentOptions(k), run);
Console.WriteLine(
    $"Most maximal repeats have {k} bases. At that k, {index.Summary.Reads} reads form {components.Count} components."
);

internal readonly record struct RepeatCounter(long[] ByLength) : ISuffixLinkVisitor
{
    public void Expect(int depth, long row) { }

    public void VisitNode(SuffixNode node) => ByLength[node.Depth] += node.IsLeftMaximal ? 1 : 0;

    public void VisitBranches(int depth, long row, ulong branches, ulong runStarts) { }
}
