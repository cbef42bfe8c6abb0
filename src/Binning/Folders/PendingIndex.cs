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
/// Until then it is kept as a checkpoint, from which a run that was stopped goes on.
/// </summary>
public sealed class PendingIndex : IDisposable
{
    private const string Checkpoint = ".checkpoint";

    private readonly DisposalScope scope;
    private readonly PendingFile record;
    private readonly string path;
    private readonly string recordPath;
    private readonly bool isNew;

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
        (path, recordPath) = (FolderIndex.PathIn(folder), Path.Combine(folder, InputRecord.FileName));
        foreach (var output in (string[])[path, path + Checkpoint, recordPath + Checkpoint])
        {
            // This checks the path, and clears away what a killed run left of it.
            Start(output, sources, run).Dispose();
        }

        record = owned.Add(Start(recordPath, sources, run));
        var described = InputRecord.Describe(sources, run);
        isNew = !IsCurrent(path, recordPath, described);
        var used = isNew ? path + Checkpoint : path;
        if (!isNew || IsCurrent(used, recordPath + Checkpoint, described))
        {
            run.Notes?.Report($"the reads are unchanged, so {used} is used again.");
            Index = owned.Add(ReadIndex.Open(used));
        }
        else
        {
            using var file = Start(used, sources, run);
            using var ofFile = Start(recordPath + Checkpoint, sources, run);
            Build(sources, needsOf, file, run);
            file.Commit();
            Index = owned.Add(ReadIndex.Open(used));
            InputRecord.Write(ofFile.Stream, Index, described);
            ofFile.Commit();
        }

        InputRecord.Write(record.Stream, Index, described);
        record.Flush();
        scope = owned.Transfer();
    }

    /// <summary>It holds until this is disposed.</summary>
    public ReadIndex Index { get; }

    /// <summary>Puts the index, and the record of its reads, into the folder.</summary>
    public void Commit()
    {
        if (isNew)
        {
            File.Move(path + Checkpoint, FilePaths.Resolve(path), overwrite: true);
        }

        record.Commit();
        File.Delete(path + Checkpoint);
        File.Delete(recordPath + Checkpoint);
    }

    /// <summary>Closes the index. If it is new and was not committed, its checkpoint stays.</summary>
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

    private static bool IsCurrent(string path, string recordPath, RecordedSource[] described)
    {
        try
        {
            using var index = ReadIndex.Open(path);
            var isCurrent = InputRecord.AreSame(InputRecord.Load(recordPath, index, mustBeCurrent: true), described);
            return isCurrent && index.Sections.All.All(SectionSet.IsWhole);
        }
        catch (InvalidInputException)
        {
            return false;
        }
    }
}
