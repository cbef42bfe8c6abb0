using Bwtbin.Index.Execution;
using Bwtbin.Index.Format;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Traversal;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index;

/// <summary>Checks that an index is whole, and that its parts agree with each other.</summary>
internal static class IndexVerifier
{
    // A length and a hash.
    private const int BytesPerString = 2 * sizeof(int);

    public static MemoryNeed NeedFor(IndexSummary index) =>
        ReadIndex.NeedToQuery(index) + new MemoryNeed(Heap: BytesPerString * index.Symbols.Strings);

    public static void Verify(ReadIndex index, RunContext run)
    {
        var sections = index.Sections;
        run.For(sections.All.Count, section => sections.Find<byte>(sections.All[section].Name));
        if (!RanksAgree(index, run))
        {
            throw sections.Damaged("its rank counts do not match its symbols");
        }

        if (
            index.ReadNames().Count() != index.Summary.Reads
            || index.Catalog.Lengths.Sum(length => (long)length) != index.Summary.Bases
        )
        {
            throw sections.Damaged("its table of reads does not match its summary");
        }

        if (FirstBrokenPiece(index, run) is { } piece)
        {
            throw sections.Damaged(
                $"read {index.Catalog.PieceReads[piece] + 1:N0} does not come back the same from both strands"
            );
        }
    }

    private static bool RanksAgree(ReadIndex index, RunContext run)
    {
        using var scratch = new DisposalScope();
        var recounted = SuperblockWriter.Copy(
            index.Tree,
            SuperblockWriter.HomeWithin(index.Summary.Rows, run.Memory.BufferBudget),
            scratch,
            run
        );
        var rebuilt = new SectionSet("", FileKind.Index);
        if (index.Summary.Layout == IndexLayout.Compact)
        {
            HuffmanTree.From(recounted, scratch, run).Store(rebuilt);
        }
        else
        {
            recounted.Store(rebuilt);
        }

        return rebuilt.All.All(section =>
            index.Sections.All.Any(stored => (stored.Name, stored.Checksum) == (section.Name, section.Checksum))
        );
    }

    /// <summary>
    /// Each string adds up a hash of its bases at their forward offsets, so a piece and its
    /// reverse complement must tie.
    /// </summary>
    private static int? FirstBrokenPiece(ReadIndex index, RunContext run)
    {
        var lengths = index.Catalog.PieceLengths;
        var walked = new (int Length, int Hash)[2 * lengths.Length];
        index.Invert(Strands.Both, Add, run);
        return Enumerable
            .Range(0, lengths.Length)
            .Select(piece => (int?)piece)
            .FirstOrDefault(piece =>
                walked[2 * piece!.Value].Length != lengths[piece.Value]
                || walked[2 * piece.Value] != walked[(2 * piece.Value) + 1]
            );

        void Add(WalkStep step)
        {
            for (long i = 0; i < step.Count && step.Length > 0; i++)
            {
                var text = step.String(i);
                var (offset, code) = StringNumber.IsForward(text)
                    ? (lengths[StringNumber.PieceOf(text)] - step.Length, step.Symbol)
                    : (step.Length - 1, Dna.Complement(step.Symbol));
                walked[text] = (step.Length, walked[text].Hash + HashCode.Combine(offset, code));
            }
        }
    }
}
