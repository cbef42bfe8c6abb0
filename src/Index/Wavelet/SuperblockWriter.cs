using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Index.Wavelet;

/// <summary>Where a new tree is kept.</summary>
internal enum TreeHome
{
    Memory,
    Disk,
}

/// <summary>
/// Writes the symbols of rows from <paramref name="start"/> up to <paramref name="end"/>.
/// The writer's row 0 is the first of them.
/// </summary>
internal delegate void SuperblockSource(long start, long end, MultiaryTreeWriter writer);

/// <summary>
/// Makes a <see cref="MultiaryTree"/> a superblock at a time, so that one on disk needs only a
/// superblock for each thread.
/// </summary>
internal sealed class SuperblockWriter(long rows, TreeHome home, DisposalScope scope, RunContext run)
{
    public const long SuperblockRows = 1 << MultiaryTree.SuperblockShift;

    // What a thread holds at worst while it copies a superblock:
    // that, and two huge pages of each array of a compact tree.
    private const long CopyingBytes = 40 * MemoryNeed.Mebibyte;

    private readonly Region<long> superblocks = scope.Allocate<long>(
        MultiaryTreeWriter.SuperblocksFor(rows) * Dna.Size
    );
    private readonly Region<MultiaryTree.Line> lines = scope.Allocate<MultiaryTree.Line>(
        home == TreeHome.Memory ? MultiaryTreeWriter.LinesFor(rows) : 0
    );
    private readonly TempFile? file = home == TreeHome.Disk ? scope.Add(new TempFile(run.Memory.TempFolder)) : null;

    /// <summary>The place for a tree of so many rows that has so many bytes to itself.</summary>
    public static TreeHome HomeWithin(long rows, long bytes) =>
        MultiaryTree.BytesFor(rows) <= bytes ? TreeHome.Memory : TreeHome.Disk;

    /// <summary>The same symbols as a tree of any layout, counted anew.</summary>
    public static MultiaryTree Copy(IWaveletTree tree, TreeHome home, DisposalScope scope, RunContext run)
    {
        var threads = (int)Math.Clamp(run.Memory.BufferBudget / CopyingBytes, 1, run.Threads);
        var copy = new SuperblockWriter(tree.Totals.Rows, home, scope, run with { Threads = threads });
        copy.Write(0, long.MaxValue, (start, end, writer) =>
        {
            for (var row = start; row < end; row += Word.Size)
            {
                writer.Write(
                    row - start,
                    tree.WordAt(row >> Word.Shift).Extract(Word.Lowest(Math.Min(Word.Size, end - row)))
                );
            }

            tree.Evict();
        });
        return copy.Finish();
    }

    /// <summary>
    /// Writes the superblocks from a row on, for so many rows or up to the last. Both are multiples of their size.
    /// </summary>
    public void Write(long firstRow, long count, SuperblockSource source)
    {
        var first = firstRow / SuperblockRows;
        run.For((int)Math.Min(count / SuperblockRows, MultiaryTreeWriter.SuperblocksFor(rows) - first), task =>
            Write(first + task, source)
        );
    }

    public MultiaryTree Finish() =>
        MultiaryTreeWriter.Assemble(file?.Map<MultiaryTree.Line>() ?? new(lines), superblocks, rows);

    private void Write(long superblock, SuperblockSource source)
    {
        using var scratch = new DisposalScope();
        var firstLine = superblock * MultiaryTreeWriter.LinesPerSuperblock;
        var count = Math.Min(MultiaryTreeWriter.LinesPerSuperblock, MultiaryTreeWriter.LinesFor(rows) - firstLine);
        var own = file is null ? lines.Slice(firstLine, count) : scratch.Allocate<MultiaryTree.Line>(count);
        var writer = new MultiaryTreeWriter(own);
        source(superblock * SuperblockRows, Math.Min(rows, (superblock + 1) * SuperblockRows), writer);
        writer.Count(superblocks.Slice(superblock * Dna.Size, Dna.Size).Span);
        file?.Write(firstLine * Pages.CacheLine, own);
    }
}
