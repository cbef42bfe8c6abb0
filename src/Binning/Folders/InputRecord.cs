using System.IO.Hashing;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Input;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Storage;

namespace Bwtbin.Binning.Folders;

/// <summary>A source of reads, with a hash of the bytes of its files. Older records lack <c>ChecksNames</c>.</summary>
internal sealed record RecordedSource(
    string Path,
    string? MatePath,
    bool IsPaired,
    string Sample,
    string Hash,
    bool? ChecksNames = null
)
{
    public ReadSource AsSource() =>
        (
            MatePath is not null ? ReadSource.Paired(Path, MatePath)
            : IsPaired ? ReadSource.Interleaved(Path)
            : ReadSource.Unpaired(Path)
        ) with
        {
            Sample = Sample,
        };
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    WriteIndented = true,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true
)]
[JsonSerializable(typeof(InputRecord))]
internal sealed partial class InputRecordFormat : JsonSerializerContext;

/// <summary>
/// inputs.json: what the index in a folder of results was built from.
/// It lets a rerun keep the index, and <c>extract</c> find the reads.
/// </summary>
internal sealed record InputRecord(string IndexChecksum, RecordedSource[] Sources, int Reading = 0)
{
    public const string FileName = "inputs.json";

    // Rises when the same files would give another index. From 1, the read groups of BAM files are heeded, and from 2
    // their aliases.
    private const int CurrentReading = 2;

    private static JsonTypeInfo<InputRecord> Format => InputRecordFormat.Default.InputRecord;

    /// <summary>The sources as they are now, or none if one is a pipe, which cannot be read twice.</summary>
    public static RecordedSource[] Describe(IReadOnlyList<ReadSource> sources, RunContext run)
    {
        var paths = sources.SelectMany(source => source.Files).Distinct().ToArray();
        if (!sources.All(source => source.CanReread && source.Files.Any()))
        {
            return [];
        }

        var hashes = new string[paths.Length];
        run.For(paths.Length, file => hashes[file] = HashOf(paths[file]));
        var hashOf = paths.Zip(hashes).ToDictionary();
        return
        [
            .. sources.Select(source => new RecordedSource(
                FullPath(source.Path),
                source.MatePath is null ? null : FullPath(source.MatePath),
                source.IsPaired,
                source.Sample,
                string.Join(' ', source.Files.Select(path => hashOf[path])),
                source.ChecksNames
            )),
        ];
    }

    /// <summary>
    /// The sources that a file records for an index; none if the record is missing, damaged or another index's;
    /// or, if that is asked, from a release that read files otherwise.
    /// </summary>
    public static RecordedSource[] Load(string path, ReadIndex index, bool mustBeCurrent = false)
    {
        try
        {
            return
                JsonSerializer.Deserialize(
                    File.ReadAllBytes(FullPath(path)),
                    Format
                )
                    is { } record
                && record.IndexChecksum == $"{index.Checksum:x16}"
                && (!mustBeCurrent || record.Reading == CurrentReading)
                && Array.TrueForAll(record.Sources, source => source is { Path.Length: > 0, MatePath: not "" })
                ? record.Sources
                : [];
        }
        catch (Exception error) when (error is IOException or JsonException)
        {
            return [];
        }
    }

    public static void Write(Stream stream, ReadIndex index, RecordedSource[] sources) =>
        JsonSerializer.Serialize(stream, new InputRecord($"{index.Checksum:x16}", sources, CurrentReading), Format);

    /// <summary>Whether two lists have the same content in the same roles, wherever the files now lie.</summary>
    public static bool AreSame(RecordedSource[] first, RecordedSource[] second) =>
        first.Length > 0
        && first
            .Select(source => (source.IsPaired, source.Sample, source.Hash, source.ChecksNames))
            .SequenceEqual(second.Select(source => (source.IsPaired, source.Sample, source.Hash, source.ChecksNames)));

    private static string FullPath(string path) => Path.GetFullPath(FilePaths.Unambiguous(path));

    private static string HashOf(string path)
    {
        const int BufferSize = 1 << 18;
        using var file = InputFile.Open(path);
        var hash = new XxHash128();
        var buffer = new byte[BufferSize];
        for (int count; (count = file.Read(buffer)) > 0;)
        {
            hash.Append(buffer.AsSpan(0, count));
        }

        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }
}
