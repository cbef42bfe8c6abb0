using Bwtbin.Binning.Kmers;
using Bwtbin.Binning.Sweeps;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Storage;
using Bwtbin.Index.Traversal;

namespace Bwtbin.Binning.Components;

/// <summary>The connected components of "these two reads share a k-mer" (Alanko et al. 2017, Lemmas 2 and 3).</summary>
public static class ReadComponents
{
    /// <summary>
    /// Finds the components by one traversal and one inversion. They are numbered in order of their first reads.
    /// </summary>
    public static Partition Find(ReadIndex index, ComponentOptions options, RunContext run) =>
        Find(index, options, run, out _);

    /// <summary>
    /// The same, but from the forest that a sweep left in a file, if that knows them and there is room for it.
    /// </summary>
    public static Partition Find(ReadIndex index, ComponentOptions options, string forestFile, RunContext run)
    {
        var need = QueryNeeds.Sweep(index.Summary);
        if (
            options is { StrandSpecific: false, MaxSize: null }
            && File.Exists(FilePaths.Unambiguous(forestFile))
            && need.Fits(run)
        )
        {
            index.StartStage(need, run);
            if (OverlapForest.Load(index, forestFile) is { } forest && forest.Covers(options.K))
            {
                run.Notes?.Report($"the components come from the forest in {forestFile}.");
                return forest.Components(options.K, options.JoinMates);
            }
        }

        return Find(index, options, run);
    }

    internal static Partition Find(ReadIndex index, ComponentOptions options, RunContext run, out long? marks)
    {
        run = index.StartStage(
            QueryNeeds.Components(
                index.Summary,
                options.MaxSize is not null,
                options.Marking == MarkingScheme.Submaximal
            ),
            run
        );
        var strands = options.StrandSpecific ? Strands.Forward : Strands.Both;
        if (options.MaxSize is { } maxSize)
        {
            ArgumentOutOfRangeException.ThrowIfNegativeOrZero(maxSize);
            marks = null;
            return new CappedComponents(index, (first, second) => (long)first + second <= maxSize, _ => true).Find(
                options.K,
                strands,
                options.JoinMates,
                run
            );
        }

        using var scratch = new DisposalScope();
        var reads = index.Summary.Reads;
        var sets = new ConcurrentDisjointSets(reads, scratch);
        var joiner = new IntervalJoiner(
            Mark(index, options, scratch, run),
            options.K,
            scratch.Copy<int>(index.Catalog.PieceReads),
            sets,
            scratch
        );
        marks = joiner.Intervals;
        joiner.JoinAll(index, strands, run);
        for (var read = 0; read < reads && options.JoinMates; read++)
        {
            sets.Union(read, index.Catalog.MateOf(read));
        }

        return Partition.ByFirstRead(reads, reads, sets.Find);
    }

    private static RowIntervals Mark(ReadIndex index, ComponentOptions options, DisposalScope scope, RunContext run) =>
        options.Marking switch
        {
            MarkingScheme.RightMaximal => KmerIntervals.RightMaximal(index, options.K, scope, run),
            MarkingScheme.EveryKmer => KmerIntervals.Repeated(index, options.K, scope, run),
            MarkingScheme.Submaximal => SubmaximalRepeats.Mark(index, options.K, scope, run),
            _ => throw new ArgumentOutOfRangeException(
                nameof(options),
                options.Marking,
                "There is no such marking scheme."
            ),
        };
}
