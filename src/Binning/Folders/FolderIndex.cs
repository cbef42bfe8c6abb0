using Bwtbin.Binning.Published;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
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
        using var pending = new PendingIndex(folder, sources, size => [JobMemory.OfBinning(size, published)], run);
        pending.Commit();
        return ReadIndex.Open(PathIn(folder));
    }

    /// <summary>The files that an index was built from, if its folder records them. They must be unchanged.</summary>
    public static IReadOnlyList<ReadSource> SourcesOf(string indexPath, ReadIndex index, RunContext run)
    {
        var recorded = InputRecord.Load(
            Path.Combine(
                Path.GetDirectoryName(Path.GetFullPath(FilePaths.Unambiguous(indexPath)))!,
                InputRecord.FileName
            ),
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
}
