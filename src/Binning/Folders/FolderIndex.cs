using Bwtbin.Binning.Published;
using Bwtbin.Index;
using Bwtbin.Index.Construction;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Format;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Storage;

namespace Bwtbin.Binning.Folders;

/// <summary>The index that is kept in a folder of bins, with a record of the files that it was built from.</summary>
public static class FolderIndex
{
    /// <summary>Where a folder has it.</summary>
    public static string PathIn(string folder) => Path.Combine(folder, "reads.bwtbin");

    /// <summary>
    /// The index of some reads: the one that is there if it is whole and they are unchanged, and otherwise a new one.
    /// If binning them would not fit in memory, by the published pipeline if that is given, none is built.
    /// </summary>
    public static ReadIndex OpenOrBuild(
        string folder,
        IReadOnlyList<ReadSource> sources,
        KMeansOptions? published,
        RunContext run
    )
    {
        var path = PathIn(folder);
        using var file = Start(path);
        using var record = Start(Path.Combine(folder, InputRecord.FileName));
        var described = InputRecord.Describe(sources, run);
        if (IsCurrent(folder, described))
        {
            run.Notes?.Report($"the reads are unchanged, so {path} is used again.");
        }
        else
        {
            using var built = IndexBuilder.Build(
                loader => loader.Load(sources),
                IndexLayout.Fast,
                run,
                size => JobMemory.OfBinning(size, published)
            );
            SectionFile.Write(built.Sections, file.Stream);
            file.Commit();
        }

        var index = ReadIndex.Open(path);
        InputRecord.Write(record.Stream, index, described);
        record.Commit();
        return index;

        PendingFile Start(string output) =>
            sources
                .SelectMany(source => source.Files)
                .FirstOrDefault(input => FilePaths.Resolve(input) == FilePaths.Resolve(output))
                is { } input
                ? throw new IOException($"the output {output} would replace the input {input}. Name another with -o.")
                : new PendingFile(output, run.Cancellation, run.Warnings);
    }

    /// <summary>The files that an index was built from, if its folder records them. They must be unchanged.</summary>
    public static IReadOnlyList<ReadSource> SourcesOf(string indexPath, ReadIndex index, RunContext run)
    {
        var recorded = InputRecord.Load(
            Path.GetDirectoryName(Path.GetFullPath(FilePaths.Unambiguous(indexPath)))!,
            index
        );
        var sources = Array.ConvertAll(recorded, source => source.AsSource());
        if (sources.SelectMany(source => source.Files).ToList().Find(path => !File.Exists(path)) is { } missing)
        {
            throw new InvalidInputException(
                $"{missing}, which was indexed, is gone. "
                    + "Name the reads where they are now, or add --fasta to take them from the index."
            );
        }

        return
            recorded
                .Zip(InputRecord.Describe(sources, run))
                .FirstOrDefault(pair => pair.First.Hash != pair.Second.Hash)
                .First
                is { } changed
            ? throw new InvalidInputException(
                $"{string.Join(" or ", changed.AsSource().Files)} has changed since it was indexed. "
                    + "Bin the reads again, or add --fasta to take them from the index."
            )
            : sources;
    }

    private static bool IsCurrent(string folder, RecordedSource[] described)
    {
        try
        {
            using var index = ReadIndex.Open(PathIn(folder));
            var isCurrent = InputRecord.AreSame(InputRecord.Load(folder, index), described);
            return isCurrent && index.Sections.All.All(SectionSet.IsWhole);
        }
        catch (InvalidInputException)
        {
            return false;
        }
    }
}
