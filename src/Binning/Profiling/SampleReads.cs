using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Input;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Storage;

namespace Bwtbin.Binning.Profiling;

/// <summary>Receives a read, which holds until the call returns. Its qualities are as in FASTQ, or none.</summary>
internal delegate void ReadReceiver(
    ReadOnlySpan<byte> name,
    ReadOnlySpan<byte> letters,
    ReadOnlySpan<byte> qualities,
    bool isFirstMate
);

/// <summary>The reads of one sample, which pass by once without being held.</summary>
public sealed class SampleReads
{
    private const string Unclassified = "unclassified";

    private readonly Action<ReadReceiver> stream;

    private SampleReads(string name, string? stamp, Action<ReadReceiver> stream) =>
        (Name, Stamp, this.stream) = (name, stamp, stream);

    /// <summary>Empty if the sample was given none.</summary>
    public string Name { get; }

    /// <summary>What changes if its files do; null if that cannot be known, as for a pipe.</summary>
    internal string? Stamp { get; }

    /// <summary>
    /// The samples of some files, in order. A BAM file without a sample's name is read now, for those in it.
    /// </summary>
    public static IReadOnlyList<SampleReads> Of(IReadOnlyList<ReadSource> sources, RunContext run)
    {
        var named = sources
            .SelectMany(source => NamesIn(source, run), (source, name) => (source, name))
            .ToLookup(own => own.name, own => own.source);
        return
        [
            .. named.Select(sample => new SampleReads(
                sample.Key.Length == 0 && named.Count > 1 ? Unclassified : sample.Key,
                sample.All(source => source.CanReread) ? StampOf(sample.SelectMany(source => source.Files)) : null,
                receive => Stream([.. sample], sample.Key, receive, run)
            )),
        ];
    }

    /// <summary>The samples of an index. All its bases are in memory while one of them passes.</summary>
    public static IReadOnlyList<SampleReads> OfIndex(string path, RunContext run)
    {
        using var opened = ReadIndex.Open(path);
        return
        [
            .. opened.Summary.Samples.Select(
                (sample, number) => new SampleReads(sample.Name, StampOf([path]), receive => Stream(number, receive))
            ),
        ];

        void Stream(int sample, ReadReceiver receive)
        {
            using var index = ReadIndex.Open(path);
            using var pieces = ReadRecovery.AllPieces(index, run);
            using var headers = index.OpenHeaders();
            for (var read = 0; read < index.Catalog.Count; read++)
            {
                var header = headers.ReadLine();
                if (index.Summary.SampleOf(read) == sample)
                {
                    var letters = new byte[index.Catalog.Lengths[read]];
                    ReadRecovery.Spell(index.Catalog, read, letters, (piece, target) => pieces.Spell(piece, 0, target));
                    receive(Header.NameOf(header), letters, [], index.Catalog.StartsPair[read]);
                }
            }
        }
    }

    internal void Stream(ReadReceiver receive) => stream(receive);

    private static string StampOf(IEnumerable<string> paths) =>
        string.Join(
            '\n',
            paths
                .Select(path => new FileInfo(FilePaths.Resolve(path)))
                .Select(file => $"{file.Name} {file.Length} {file.LastWriteTimeUtc.Ticks}")
        );

    /// <summary>It also makes sure that the files can be opened, before any work starts.</summary>
    private static List<string> NamesIn(ReadSource source, RunContext run)
    {
        if (!source.CanReread)
        {
            return [source.Sample];
        }

        var quiet = run with { Warnings = null, Notes = null };
        using var reader = source.OpenFirst(quiet);
        using var mates = source.OpenSecond(quiet);
        var (names, hasRead) = (new List<string>(), reader.MoveNext());
        mates?.MoveNext();
        for (; hasRead && reader.MarksPairs && source.Sample.Length == 0; hasRead = reader.MoveNext())
        {
            names.AddRange(names.Contains(reader.Sample ?? "") ? [] : [reader.Sample ?? ""]);
        }

        return names.Count > 0 ? names : [source.Sample];
    }

    private static void Stream(List<ReadSource> sources, string name, ReadReceiver receive, RunContext run)
    {
        var empty = new ReadStream(
            (read, source, isFirstMate) =>
            {
                if (source.Sample.Length > 0 || !source.CanReread || (read.Sample ?? "") == name)
                {
                    receive(
                        Header.NameOf(read.Header),
                        read.Letters,
                        read.HasQualities ? read.Qualities : [],
                        isFirstMate
                    );
                }
            },
            run
        ).Read(sources);
        empty.ForEach(path => run.Warn($"{path} has no reads."));
    }
}
