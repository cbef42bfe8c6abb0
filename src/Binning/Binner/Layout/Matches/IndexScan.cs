using Bwtbin.Binning.Artefacts;
using Bwtbin.Binning.Kmers;
using Bwtbin.Binning.Overlaps;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Traversal;

namespace Bwtbin.Binning.Layout;

/// <summary>
/// All that the binner takes from the BWT, by one traversal down to depth k and one inversion. Afterwards the BWT can
/// leave memory. What the inversion finds waits on disk, so that it never lies in memory beside the BWT and its marks.
/// </summary>
/// <param name="K">The length of the anchors.</param>
/// <param name="Spectrum">The spectrum of those k-mers.</param>
/// <param name="Pieces">The reads' bases.</param>
/// <param name="Adapters">The adapters among them.</param>
/// <param name="Anchors">The places from which to align them.</param>
internal sealed record IndexScan(
    int K,
    SpectrumBar[] Spectrum,
    PackedPieces Pieces,
    AdapterSet Adapters,
    Anchors Anchors
)
{
    // k is the shortest that chance allows, since each base more loses matches to errors. It is odd, so that no k-mer
    // is its own reverse complement. Two genomes rarely share 23 bases by chance.
    private const int MaxK = 23;
    private const int MinK = 13;

    // Larger batches than these allow are hardly faster, unless the BWT is paged.
    private const int RowsPerWorkByte = 10;
    private const long WorkPerThread = 32 * MemoryNeed.Mebibyte;
    private const long MaxHeldBases = 8 * MemoryNeed.Mebibyte;
    private const int WordsPerTask = 1 << 12;

    /// <param name="index">The reads.</param>
    /// <param name="kinds">Only the short ones get anchors.</param>
    /// <param name="k">The length of the anchors, or null to choose it.</param>
    /// <param name="scope">Holds the pieces and the anchors.</param>
    /// <param name="run">How to run.</param>
    public static IndexScan Of(ReadIndex index, ReadKinds kinds, int? k, DisposalScope scope, RunContext run)
    {
        var pagedOut = Math.Max(0, ReadIndex.NeedToQuery(index.Summary).Mapped - run.Memory.Mapped);
        var ample = (index.Summary.Rows / RowsPerWorkByte) + (run.Threads * WorkPerThread) + pagedOut;
        run = run with { Memory = run.Memory with { Work = Math.Min(run.Memory.Work, ample) } };
        using var marks = new DisposalScope();
        var length = k ?? Math.Clamp((OverlapList.MinInformativeLength(index) + 1) | 1, MinK, MaxK);
        var counts = KmerCounts.Of(index, length, marks, run);
        SpectrumBar[] spectrum = [.. KmerSpectrum.Of(counts, index.Catalog.KmerPositions(length), run)];
        var junctions = kinds.HasShort ? AdapterSearch.Junctions(index, counts, length, run) : [];

        var anchors = scope.Add(new Anchors(index.Summary.Rows, run));
        var marked = Anchors.Mark(index, counts.Intervals, run);
        using var words = new Spool<PackedBases>(
            Math.Min(MaxHeldBases, run.Memory.BufferBudget),
            run.Memory.TempFolder
        );
        var bases = new BaseCollector(index, Keep, marks);
        index.Invert(kinds.HasShort ? Strands.Both : Strands.Forward, Record, run);
        bases.Finish(run);
        marks.Dispose();

        var pieces = Unpack(index, words, scope, run);
        return new IndexScan(
            length,
            spectrum,
            pieces,
            AdapterSearch.Find(index, junctions, length, pieces, kinds, run),
            anchors
        );

        void Record(WalkStep step)
        {
            bases.Record(step);
            if (step.Length >= length && step.Length < ReadKind.LongRead && kinds.HasShort)
            {
                anchors.Record(step, marked);
            }
        }

        void Keep(ReadOnlySpan<PackedBases> some)
        {
            lock (words)
            {
                words.AddRange(some);
            }
        }
    }

    private static PackedPieces Unpack(ReadIndex index, Spool<PackedBases> words, DisposalScope scope, RunContext run)
    {
        using var scratch = new DisposalScope();
        var pieces = scope.Add(ReadRecovery.Blank(index));
        foreach (var chunk in words.Finish(scratch).Scan())
        {
            run.ForRanges(chunk.Length, WordsPerTask, (first, end) =>
                pieces.Fill(chunk.Slice(first, end - first).Span)
            );
        }

        return pieces;
    }
}
