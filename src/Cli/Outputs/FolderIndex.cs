using Bwtbin.Cli.Options;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Construction;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Outputs;

/// <summary>The index that <c>bin</c> keeps in its folder.</summary>
internal static class FolderIndex
{
    public static string PathIn(string folder) => Path.Combine(folder, "reads" + IndexArgument.Extension);

    /// <summary>
    /// The index of some reads: the one that is there if it is whole and they are unchanged, and otherwise a new one.
    /// </summary>
    public static ReadIndex OpenOrBuild(
        string folder,
        IReadOnlyList<ReadSource> sources,
        Func<IndexSummary, MemoryAmount> nextNeed,
        Invocation call
    )
    {
        var path = PathIn(folder);
        using var file = call.Output(path);
        using var record = call.Output(Path.Combine(folder, InputRecord.FileName));
        var described = InputRecord.Describe(sources, call.Run);
        if (IsCurrent(folder, described))
        {
            call.Note($"the reads are unchanged, so {path} is used again.");
        }
        else
        {
            using var built = IndexBuilder.Build(loader => loader.Load(sources), IndexLayout.Fast, call.Run, nextNeed);
            SectionFile.Write(built.Sections, file.Stream);
            file.Commit();
        }

        var index = ReadIndex.Open(path);
        InputRecord.Write(record.Stream, index, described);
        record.Commit();
        return index;
    }

    /// <summary>The files that an index was built from, if its folder records them. They must be unchanged.</summary>
    public static IReadOnlyList<ReadSource> SourcesOf(string indexPath, ReadIndex index, Invocation call)
    {
        var recorded = InputRecord.Load(Path.GetDirectoryName(Path.GetFullPath(indexPath))!, index);
        var sources = Array.ConvertAll(recorded, source => source.AsSource());
        if (
            sources.SelectMany(source => source.Files).Select(call.Input).ToList().Find(path => !File.Exists(path)) is
            { } missing
        )
        {
            throw new InvalidInputException(
                $"{missing}, which was indexed, is gone. "
                    + "Name the reads where they are now, or add --fasta to take them from the index."
            );
        }

        return
            recorded
                .Zip(InputRecord.Describe(sources, call.Run))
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
