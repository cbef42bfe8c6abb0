using Bwtbin.Index;
using Bwtbin.Index.Construction;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Format;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Storage;

namespace Bwtbin.Binning.Folders;

/// <summary>
/// The index of some reads for a folder of bins: the one that is there, if it is whole and they are unchanged, and
/// otherwise a new one. That can be used at once, but takes the old one's place only when it is committed, together
/// with the bins.
/// </summary>
public sealed class PendingIndex : IDisposable
{
    private readonly DisposalScope scope;
    private readonly PendingFile[] files;

    /// <summary>Opens or builds the index.</summary>
    /// <param name="folder">The folder of bins.</param>
    /// <param name="sources">The reads.</param>
    /// <param name="needsOf">
    /// What the jobs that follow need for such an index. If one would not fit, none is built.
    /// </param>
    /// <param name="run">How to run.</param>
    public PendingIndex(
        string folder,
        IReadOnlyList<ReadSource> sources,
        Func<IndexSummary, IEnumerable<MemoryAmount>> needsOf,
        RunContext run
    )
    {
        using var owned = new DisposalScope();
        var path = FolderIndex.PathIn(folder);
        var file = owned.Add(Start(path, sources, run));
        var record = owned.Add(Start(Path.Combine(folder, InputRecord.FileName), sources, run));
        var described = InputRecord.Describe(sources, run);
        if (IsCurrent(folder, described))
        {
            run.Notes?.Report($"the reads are unchanged, so {path} is used again.");
            (Index, files) = (owned.Add(ReadIndex.Open(path)), [record]);
        }
        else
        {
            Build(sources, needsOf, file, run);
            (Index, files) = (owned.Add(ReadIndex.Open(file, path)), [file, record]);
        }

        InputRecord.Write(record.Stream, Index, described);
        record.Flush();
        scope = owned.Transfer();
    }

    /// <summary>It holds until this is disposed.</summary>
    public ReadIndex Index { get; }

    /// <summary>Puts the index, and the record of its reads, into the folder.</summary>
    public void Commit() => Array.ForEach(files, file => file.Commit());

    /// <summary>Closes the index, and deletes it if it is new and was not committed.</summary>
    public void Dispose() => scope.Dispose();

    private static void Build(
        IReadOnlyList<ReadSource> sources,
        Func<IndexSummary, IEnumerable<MemoryAmount>> needsOf,
        PendingFile file,
        RunContext run
    )
    {
        using var built = IndexBuilder.Build(
            loader => loader.Load(sources),
            IndexLayout.Fast,
            run,
            size => MemoryAmount.Largest([.. needsOf(size)])
        );
        built.WriteTo(file.Stream);
        file.Flush();
    }

    private static PendingFile Start(string output, IReadOnlyList<ReadSource> sources, RunContext run) =>
        sources
            .SelectMany(source => source.Files)
            .FirstOrDefault(input => FilePaths.Resolve(input) == FilePaths.Resolve(output))
            is { } input
            ? throw new IOException($"the output {output} would replace the input {input}. Name another with -o.")
            : new PendingFile(output, run.Cancellation, run.Warnings);

    private static bool IsCurrent(string folder, RecordedSource[] described)
    {
        try
        {
            using var index = ReadIndex.Open(FolderIndex.PathIn(folder));
            var isCurrent = InputRecord.AreSame(InputRecord.Load(folder, index, mustBeCurrent: true), described);
            return isCurrent && index.Sections.All.All(SectionSet.IsWhole);
        }
        catch (InvalidInputException)
        {
            return false;
        }
    }
}
