using Bwtbin.Binning.Artefacts;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;

namespace Bwtbin.Binning.Layout;

/// <summary>
/// Adds short reads to the drafts of long reads, where they fit. Laid out by themselves they would run from one copy of
/// a repeat into another, and give a second, worse version of each genome.
/// </summary>
internal static class HybridLayout
{
    /// <summary>A short read must have several sampled k-mers that a noisy draft has right.</summary>
    public const int Spacing = 6;

    /// <summary>The same drafts, with the short reads that lie in the solid ones.</summary>
    /// <param name="longReads">The drafts.</param>
    /// <param name="kinds">The reads.</param>
    /// <param name="clean">Their bases, and the adapters of the short ones.</param>
    /// <param name="index">Their sizes.</param>
    /// <param name="run">How to run.</param>
    public static IEnumerable<DraftContig> Of(
        LongReadLayout longReads,
        ReadKinds kinds,
        CleanReads clean,
        IndexSummary index,
        RunContext run
    ) =>
        kinds.HasShort && kinds.HasLong
            ? WithShortReads(longReads, kinds, clean, index, run)
            : Enumerable.Range(0, longReads.Drafts.Count).Select(longReads.Drafts.Unpack);

    private static IEnumerable<DraftContig> WithShortReads(
        LongReadLayout longReads,
        ReadKinds kinds,
        CleanReads clean,
        IndexSummary index,
        RunContext run
    )
    {
        using var scratch = new DisposalScope();
        using var table = new DisposalScope();
        var all = new ReadLetters(kinds, clean.Pieces, clean.TrimmedLengths(), [], table);
        var drafts = Enumerable.Range(0, longReads.Drafts.Count).Select(longReads.Drafts.Unpack);
        var hosts = drafts.Select(draft => (draft.IsSolid ? draft.Letters : [], draft.IsCircular));
        var targets = new UnitigSet(hosts, ReadKind.LongRead, table);
        var sampling = longReads.Noise.Sampling with { Spacing = Math.Min(Spacing, longReads.Noise.Sampling.Spacing) };
        var bytes = BinnerNeeds.KmerDirectoryBytes(index);
        var directory = new KmerDirectory(targets.Texts, sampling, minCopies: 1, bytes, table, run);
        var placers = run.ForEachWorker(() => new ShortReadPlacer(targets, directory, Tuning.Layout.FreeEnd));
        var (draftOf, places) = (scratch.Allocate<int>(index.Reads), scratch.Allocate<PlacedRead>(index.Reads));
        run.For((index.Reads / RunContext.ItemsPerTask) + 1, (worker, task) =>
        {
            var first = task * RunContext.ItemsPerTask;
            run.Report("placing short reads", first, index.Reads);
            for (var read = first; read < Math.Min(index.Reads, (long)first + RunContext.ItemsPerTask); read++)
            {
                var letters = all.Of(read, new Interval(0, all.IsLong(read) ? 0 : all.LengthOf(read)));
                (draftOf[read], places[read]) = placers[worker].Place(read, letters);
            }
        });
        table.Dispose();

        var guests = Members.Of(index.Reads, longReads.Drafts.Count, read => draftOf[read]);
        foreach (var (number, draft) in drafts.Index())
        {
            yield return draft.With([.. guests[number].ToArray().Select(read => places[read])]);
        }
    }
}
