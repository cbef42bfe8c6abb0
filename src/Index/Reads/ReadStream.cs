using Bwtbin.Index.Execution;
using Bwtbin.Index.Input;
using Bwtbin.Index.Storage;

namespace Bwtbin.Index.Reads;

/// <summary>Receives one read, which holds until the call returns.</summary>
internal delegate void ReadVisitor(SequenceReader read, ReadSource source, bool isFirstMate);

/// <summary>Streams the reads of some sources in input order, and works out which of them are mates.</summary>
internal sealed class ReadStream(ReadVisitor visit, RunContext run)
{
    // With fewer mates than this, a file is not interleaved, or its names do not tell the mates.
    private const double MinPairedFraction = 0.1;

    private readonly UnpairedHints hints = new();
    private readonly HashSet<FileIdentity> files = [];

    /// <summary>The reads in the same order, for one who knows the mates already.</summary>
    public static IEnumerable<SequenceReader> Reread(IEnumerable<ReadSource> sources, RunContext run)
    {
        foreach (var source in sources)
        {
            using var first = source.OpenFirst(run);
            using var second = source.OpenSecond(run);
            while (second is null ? first.MoveNext() : MoveBoth(first, second))
            {
                yield return first;
                if (second is not null)
                {
                    yield return second;
                }
            }
        }
    }

    /// <summary>Visits every read, and returns the files that have none.</summary>
    public List<string> Read(IEnumerable<ReadSource> sources)
    {
        var empty = new List<string>();
        foreach (var source in sources)
        {
            using var first = source.OpenFirst(run);
            CheckRepeats(source);
            using var second = source.OpenSecond(run);
            if (second is not null)
            {
                ReadPairs(first, second, source);
                second.Warnings.ToList().ForEach(run.Warn);
            }
            else if (first.MarksPairs)
            {
                ReadMarked(first, source);
            }
            else if (source.IsPaired)
            {
                ReadInterleaved(first, source);
            }
            else
            {
                ReadUnpaired(first, source);
            }

            first.Warnings.ToList().ForEach(run.Warn);
            empty.AddRange(first.Count == 0 ? source.Files : []);
        }

        return empty;
    }

    private static bool MoveBoth(SequenceReader first, SequenceReader second)
    {
        var (hasFirst, hasSecond) = (first.MoveNext(), second.MoveNext());
        var (shorter, longer) = hasFirst ? (second, first) : (first, second);
        return hasFirst == hasSecond
            ? hasFirst
            : throw new InvalidInputException(
                $"{shorter.Name} ends after {shorter.Count:N0} reads, but {longer.Name} has more. "
                    + "Mates must be in the same order in both files."
            );
    }

    private void CheckRepeats(ReadSource source)
    {
        var named = source.Files.Where(path => path != InputFile.StandardInput && !FilePaths.IsDevice(path)).ToList();
        if (named is [var first, var second] && FileIdentity.Of(first) == FileIdentity.Of(second))
        {
            throw PairCheck.SameReads(first, second);
        }

        foreach (var path in named.Where(path => !files.Add(FileIdentity.Of(path))))
        {
            run.Warn($"{path} is named twice, so its reads count twice.");
        }
    }

    private void ReadPairs(SequenceReader first, SequenceReader second, ReadSource source)
    {
        var check = new PairCheck(first, second, source.ChecksNames);
        while (MoveBoth(first, second))
        {
            check.CheckCurrent();
            visit(first, source, isFirstMate: true);
            visit(second, source, isFirstMate: false);
        }
    }

    private void ReadMarked(SequenceReader reader, ReadSource source)
    {
        while (reader.MoveNext())
        {
            visit(reader, source, reader.StartsPair);
        }

        if (reader.PairingWarning is { } warning)
        {
            run.Warn(warning);
        }
    }

    /// <summary>A read is paired with the next if their names match, and is otherwise an orphan.</summary>
    private void ReadInterleaved(SequenceReader reader, ReadSource source)
    {
        var check = source.ChecksNames ? null : new PairCheck(reader, reader, namesMustMatch: false);
        long orphans = 0;
        while (reader.MoveNext())
        {
            var hasMate =
                reader.TryPeekHeader(out var next) && (check is not null || MateNames.AreMates(reader.Header, next));
            visit(reader, source, isFirstMate: hasMate);
            orphans += hasMate ? 0 : 1;
            if (hasMate)
            {
                check?.CheckNames(reader.Header, next);
                reader.MoveNext();
                visit(reader, source, isFirstMate: false);
            }
        }

        if (orphans > 0 && check is not null)
        {
            throw new InvalidInputException(
                $"{reader.Name} ends after {reader.Count:N0} reads, an odd number. "
                    + "To be paired by order alone, each read must be followed by its mate."
            );
        }

        if (orphans > (1 - MinPairedFraction) * reader.Count)
        {
            throw new InvalidInputException(
                $"by their names, {orphans:N0} of the {reader.Count:N0} reads of {reader.Name} have no mate beside "
                    + "them. Leave out --interleaved, or add --any-mate-names if the mates do alternate."
            );
        }

        if (orphans > 0)
        {
            run.Warn($"{orphans:N0} reads of {reader.Name} have no mate beside them, and are taken as unpaired.");
        }
    }

    private void ReadUnpaired(SequenceReader reader, ReadSource source)
    {
        while (reader.MoveNext())
        {
            visit(reader, source, isFirstMate: false);
            hints.See(reader);
        }

        if (hints.EndFile(reader.Name) is { } hint)
        {
            run.Warn(hint);
        }
    }
}
