using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Construction;

/// <summary>The BWT of all pieces: each batch by columns or by suffix sorting, and the batches by merging.</summary>
internal static class BwtBuilder
{
    /// <summary>
    /// Where there are several batches, every tree goes to disk, and leaves all memory to the next step.
    /// </summary>
    public static MultiaryTree Build(PieceBatches batches, int longestShort, DisposalScope scope, RunContext run)
    {
        MultiaryTree? merged = null;
        foreach (var pieces in batches.Take())
        {
            using var replaced = scope.Transfer();
            using var built = new DisposalScope();
            var tree = BuildBatch(pieces, longestShort, built, run);
            if (!batches.IsOnDisk)
            {
                scope.Add(built.Transfer());
                return tree;
            }

            tree = SuperblockWriter.Copy(tree, TreeHome.Disk, merged is null ? scope : replaced, run);
            built.Dispose();
            merged = merged is { } earlier ? BwtMerger.Append(earlier, tree, TreeHome.Disk, scope, run) : tree;
        }

        return merged!.Value;
    }

    private static MultiaryTree BuildBatch(PackedPieces pieces, int longestShort, DisposalScope scope, RunContext run)
    {
        using (pieces)
        {
            var longStrings = new LongStringBuilder(pieces, longestShort, run);
            if (!longStrings.IsEmpty && SparseBcrBuilder.TryBuild(pieces, scope, run) is { } whole)
            {
                return whole;
            }

            using var columns = new BcrBuilder(pieces, longestShort, run);
            columns.InsertColumns();
            if (longStrings.IsEmpty)
            {
                // The tree is about to take its memory.
                pieces.Dispose();
            }

            var tree = columns.InsertSeparators(scope);
            columns.Dispose();
            return longStrings.IsEmpty ? tree : longStrings.AddTo(tree, scope);
        }
    }
}
