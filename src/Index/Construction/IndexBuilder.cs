using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Format;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Construction;

/// <summary>
/// Makes indexes: from reads, from several indexes, or from part of one.
/// The same reads give the same bytes by every route.
/// </summary>
public static class IndexBuilder
{
    /// <summary>Above this length, sorting suffixes costs less for each base than inserting columns.</summary>
    internal const int LongestShortPiece = 2048;

    // The rest of the work area is for the reads' names and lengths.
    private const double TreesFraction = 0.88;

    // A merge in memory holds the tree so far and the next, beside the marks and the pages of its inputs.
    private const int TreesPerMerge = 3;

    /// <summary>Indexes the reads of some files, in their order.</summary>
    /// <exception cref="InvalidInputException">
    /// A file is missing, empty or malformed, or mates do not pair up.
    /// </exception>
    public static ReadIndex Build(IEnumerable<ReadSource> sources, IndexLayout layout, RunContext run) =>
        Build(loader => loader.Load(sources), layout, run);

    /// <summary>The same in the fast layout, on every core.</summary>
    public static ReadIndex Build(params IEnumerable<ReadSource> sources) =>
        Build(sources, IndexLayout.Fast, new RunContext());

    /// <summary>
    /// Indexes one of some equal runs of the reads and pairs, which may be empty. The files are read twice.
    /// </summary>
    public static ReadIndex BuildShard(
        IReadOnlyList<ReadSource> sources,
        Part shard,
        IndexLayout layout,
        RunContext run
    ) => Build(loader => loader.Load(sources, shard), layout, run);

    /// <summary>
    /// The index of the whole input, from those of its shards. Samples of one name become one.
    /// </summary>
    public static ReadIndex MergeShards(IEnumerable<ReadIndex> shards, IndexLayout layout, RunContext run) =>
        Merge([.. shards.Select(shard => (shard, ""))], joinsSamples: true, layout, run);

    /// <summary>
    /// The index of the reads of several indexes, in their order.
    /// A sample that has no name takes the one given with its index.
    /// </summary>
    /// <exception cref="InvalidInputException">An index is damaged, or together they pass a limit.</exception>
    public static ReadIndex Merge(
        IReadOnlyList<(ReadIndex Index, string Name)> parts,
        IndexLayout layout,
        RunContext run
    ) => Merge(parts, joinsSamples: false, layout, run);

    /// <summary>
    /// The index of the reads that <paramref name="isWanted"/> picks by number.
    /// A read whose mate is left out becomes unpaired.
    /// </summary>
    public static ReadIndex Select(ReadIndex index, Func<int, bool> isWanted, RunContext run)
    {
        run = index.StartStage(NeedToSelect(index.Summary), run);
        using var reads = new ReadCollector(run.Memory);
        reads.AddFrom(index, isWanted, sample => reads.AddSample(sample.Name, mayExist: false));
        using var scope = new DisposalScope();
        var tree = BwtSelector.Select(
            index.Tree,
            Array.ConvertAll(index.Catalog.PieceReads, read => isWanted(read)),
            scope,
            run
        );
        return Assemble(reads, tree, index.Summary.Layout, scope, run);
    }

    /// <summary>With a number for each read, by which the caller picks them.</summary>
    internal static MemoryNeed NeedToSelect(IndexSummary index) =>
        ReadIndex.NeedToQuery(index)
        + new MemoryNeed(
            Heap: ((long)sizeof(long) * index.Reads) + index.Pieces,
            Native: RankBitVector.BytesFor(index.Rows)
        );

    /// <summary>What it takes to merge indexes that have so many rows and strings together.</summary>
    internal static MemoryNeed NeedToMerge(long rows, long strings) =>
        new(Work: (long)(BwtMerger.MinWorkBytes(rows, strings) / TreesFraction))
        {
            Data = TreesPerMerge * MultiaryTree.BytesFor(rows),
        };

    /// <summary>A batch must hold the longest read.</summary>
    internal static MemoryNeed NeedToBuild(IndexSummary index)
    {
        var longest = default(BatchSize).With(index.LongestRead, isLong: index.LongestRead > LongestShortPiece);
        return NeedToMerge(index.Rows, index.Symbols.Strings)
            + new MemoryNeed(Work: (long)(longest.BuildingBytes / TreesFraction));
    }

    /// <summary>With <paramref name="joinsSamples"/>, samples of one name become one.</summary>
    internal static ReadIndex Merge(
        IReadOnlyList<(ReadIndex Index, string Name)> parts,
        bool joinsSamples,
        IndexLayout layout,
        RunContext run
    )
    {
        ArgumentOutOfRangeException.ThrowIfZero(parts.Count);
        var strings = parts.Sum(part => part.Index.Summary.Symbols.Strings);
        Limits.CheckPieces(strings / 2);
        var rows = parts.Sum(part => part.Index.Summary.Rows);
        run = NeedToMerge(rows, strings).Fit(run);
        using var reads = new ReadCollector(run.Memory);
        foreach (var (index, name) in parts)
        {
            reads.AddFrom(
                index,
                _ => true,
                sample => reads.AddSample(sample.Name.Length > 0 ? sample.Name : name, joinsSamples)
            );
        }

        using var scope = new DisposalScope();
        run = ForTrees(run);
        var home = SuperblockWriter.HomeWithin(rows, run.Memory.Work / TreesPerMerge);
        var tree =
            parts.Count == 1
                ? SuperblockWriter.Copy(parts[0].Index.Tree, home, scope, run)
                : AsMultiary(parts[0].Index, scope);
        foreach (var (index, _) in parts.Skip(1))
        {
            using var replaced = scope.Transfer();
            tree = BwtMerger.Append(tree, AsMultiary(index, replaced), home, scope, run);
            index.Sections.Evict();
        }

        return Assemble(reads, tree, layout, scope, run);

        MultiaryTree AsMultiary(ReadIndex index, DisposalScope holder) =>
            index.Tree as MultiaryTree? ?? SuperblockWriter.Copy(index.Tree, home, holder, run);
    }

    /// <summary>Reads all reads, sees that the job fits, and only then builds.</summary>
    /// <param name="load">Hands over the reads.</param>
    /// <param name="layout">The wavelet tree to make.</param>
    /// <param name="run">How to run.</param>
    /// <param name="nextNeed">
    /// What the job that follows needs for such an index, so that it too is refused before any work.
    /// </param>
    /// <param name="longestShort">The longest piece to insert by columns.</param>
    internal static ReadIndex Build(
        Action<ReadLoader> load,
        IndexLayout layout,
        RunContext run,
        Func<IndexSummary, MemoryAmount>? nextNeed = null,
        int longestShort = LongestShortPiece
    )
    {
        var reading = new MemoryNeed { Data = long.MaxValue }.FitOrExceed(run);
        using var reads = new ReadCollector(reading.Memory);
        using var batches = new PieceBatches(longestShort, ForTrees(reading).Memory.Work, reading);
        load(new ReadLoader(reads, batches, reading));

        var size = reads.Summary(batches.Pieces);
        var need = NeedToBuild(size);
        MemoryAmount.Largest(need.Amount, nextNeed?.Invoke(size) ?? default).Require(run);
        run = ForTrees(need.Fit(run));

        using var scope = new DisposalScope();
        return Assemble(reads, BwtBuilder.Build(batches, longestShort, scope, run), layout, scope, run);
    }

    private static RunContext ForTrees(RunContext run) =>
        run with
        {
            Memory = run.Memory with { Work = (long)(TreesFraction * run.Memory.Work) },
        };

    private static ReadIndex Assemble(
        ReadCollector reads,
        MultiaryTree tree,
        IndexLayout layout,
        DisposalScope treeScope,
        RunContext run
    )
    {
        using var scope = new DisposalScope();
        var sections = new SectionSet("the new index", FileKind.Index);
        reads.Store(sections, scope);
        var summary = reads.Summary(tree.Totals.Strings / 2) with { Layout = layout, Symbols = tree.Totals };
        sections.Add<byte>(SectionName.Summary, summary.Encode(), scope);
        if (layout == IndexLayout.Compact)
        {
            HuffmanTree.From(tree, scope, run).Store(sections);
        }
        else
        {
            tree.Store(sections);
            scope.Add(treeScope.Transfer());
        }

        return new ReadIndex(sections, scope);
    }
}
