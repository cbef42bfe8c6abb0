using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Storage;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Construction;

/// <summary>Makes indexes: from reads, from several indexes, or from part of one. The same reads give the same bytes by every route.</summary>
public static class IndexBuilder
{
    /// <summary>Above this length, sorting suffixes costs less for each base than inserting columns.</summary>
    internal const int LongestShortPiece = 2048;

    /// <summary>Indexes the reads of some files, in their order.</summary>
    /// <exception cref="InvalidInputException">A file is missing, empty or malformed, or mates do not pair up.</exception>
    public static ReadIndex Build(IEnumerable<ReadSource> sources, IndexLayout layout, RunContext run) =>
        Build(loader => loader.Load(sources), layout, LongestShortPiece, run);

    /// <summary>The index of the reads of several indexes, in their order. A sample that has no name takes the one given with its index.</summary>
    /// <exception cref="InvalidInputException">An index is damaged, or together they pass a limit.</exception>
    public static ReadIndex Merge(IReadOnlyList<(ReadIndex Index, string Name)> parts, IndexLayout layout, RunContext run)
    {
        ArgumentOutOfRangeException.ThrowIfZero(parts.Count);
        Limits.CheckPieces(parts.Sum(part => part.Index.Summary.Symbols.Strings / 2));
        using var reads = new ReadCollector();
        foreach (var (index, name) in parts)
        {
            reads.AddFrom(index, _ => true, sample => sample.Name.Length > 0 ? sample.Name : name);
        }

        using var owner = new Ownership();
        var tree = parts.Count == 1 ? MultiaryTreeWriter.Copy(parts[0].Index.Tree, owner, run) : AsMultiary(parts[0].Index, owner, run);
        foreach (var (index, _) in parts.Skip(1))
        {
            using var replaced = owner.Transfer();
            tree = BwtMerger.Append(tree, AsMultiary(index, replaced, run), owner, run);
        }

        return Assemble(reads, tree, layout, owner, run);
    }

    /// <summary>The index of the reads that <paramref name="isWanted"/> picks by number. A read whose mate is left out becomes unpaired.</summary>
    public static ReadIndex Select(ReadIndex index, Func<int, bool> isWanted, RunContext run)
    {
        using var reads = new ReadCollector();
        reads.AddFrom(index, isWanted, sample => sample.Name);
        using var owner = new Ownership();
        var tree = BwtMerger.Select(index.Tree, [.. index.Catalog.PieceReads.Select(isWanted)], owner, run);
        return Assemble(reads, tree, index.Summary.Layout, owner, run);
    }

    internal static ReadIndex Build(Action<ReadLoader> load, IndexLayout layout, int longestShort, RunContext run)
    {
        using var reads = new ReadCollector();
        using var owner = new Ownership();
        MultiaryTree tree;
        using (var pieces = new PackedPieces())
        {
            load(new ReadLoader(reads, pieces, run));
            tree = ColumnBuilder.Build(pieces, longestShort, owner, run);
            tree = new LongStringBuilder(pieces, longestShort, run).AddTo(tree, owner);
        }

        return Assemble(reads, tree, layout, owner, run);
    }

    private static MultiaryTree AsMultiary(ReadIndex index, Ownership owner, RunContext run) =>
        index.Tree as MultiaryTree? ?? MultiaryTreeWriter.Copy(index.Tree, owner, run);

    private static ReadIndex Assemble(ReadCollector reads, MultiaryTree tree, IndexLayout layout, Ownership treeOwner, RunContext run)
    {
        using var owner = new Ownership();
        var sections = new SectionSet("the new index", FileKind.Index);
        var summary = reads.Finish(sections, owner) with { Layout = layout, Symbols = tree.Totals };
        sections.Add<byte>(SectionName.Summary, summary.Encode(), owner);
        if (layout == IndexLayout.Compact)
        {
            HuffmanTree.From(tree, owner, run).Store(sections);
        }
        else
        {
            tree.Store(sections);
            owner.Add(treeOwner.Transfer());
        }

        return new ReadIndex(sections, owner);
    }
}
