using System.IO.Compression;
using System.Text.RegularExpressions;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Storage;

namespace Bwtbin.Binning.Extraction;

/// <summary>
/// Any number of files of reads, with few of them open at a time: text gathers in memory and is then appended, as a
/// gzip member if asked. They are written in a folder beside the target, which takes the target's place once all are
/// whole.
/// </summary>
public sealed partial class ReadFolder : IDisposable
{
    private readonly GatheredText gathered = new();
    private readonly HashSet<string> names = [];
    private readonly PendingFolder folder;
    private readonly bool isGzip;
    private RunContext run;

    /// <summary>Starts the folder, which may exist if it holds nothing but extracted reads.</summary>
    /// <exception cref="IOException">It holds something else, cannot be written, or is another run's.</exception>
    public ReadFolder(string path, bool isGzip = false, RunContext? run = null)
    {
        this.isGzip = isGzip;
        this.run = run ??= new();
        if (!PendingFolder.HoldsOnly(path, OwnName().IsMatch))
        {
            throw new IOException(
                $"{path} holds something other than extracted reads, and would be replaced whole. "
                    + "Name a new folder with -o."
            );
        }

        folder = new PendingFolder(path, run.Cancellation, run.Warnings);
    }

    /// <summary>The number of files written.</summary>
    public int Files => names.Count;

    /// <summary>Whether each sample's reads go to files of their own, such as <c>bin_1.sample-day0_R1.fq</c>.</summary>
    public bool IsBySample { get; init; }

    /// <summary>Whether the reads of a label are written. By default all are.</summary>
    public Func<int, bool> IsWanted { get; init; } = _ => true;

    /// <summary>Writes each read to the file of its label, in input order. Mates stay together. Call it once.</summary>
    /// <param name="index">The index of the reads.</param>
    /// <param name="labels">Their labels.</param>
    /// <param name="sources">What was indexed, for the qualities; or nothing, to write FASTA from the index.</param>
    /// <param name="asFasta">Whether to leave the qualities out.</param>
    /// <exception cref="InvalidInputException">The sources have changed since they were indexed.</exception>
    public void Extract(ReadIndex index, ReadLabels labels, IReadOnlyList<ReadSource> sources, bool asFasta = false)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(labels.Groups.Labels.Length, index.Summary.Reads);
        var target = folder.Target;
        if (
            sources.SelectMany(source => source.Files).FirstOrDefault(file => FilePaths.IsWithin(file, target)) is
            { } input
        )
        {
            throw new IOException($"the output {target} would replace the input {input}. Name another with -o.");
        }

        run = index.StartStage(ReadExtractor.NeedFor(index.Summary), run);
        new ReadExtractor(index, labels, this, run).Extract(sources, asFasta);
    }

    /// <summary>Adds a record to a file.</summary>
    internal void Write(
        string name,
        byte mark,
        ReadOnlySpan<byte> header,
        ReadOnlySpan<byte> letters,
        ReadOnlySpan<byte> qualities
    )
    {
        gathered.Add(name, mark, header, letters, qualities);
        if (gathered.IsFull)
        {
            Flush();
        }
    }

    /// <summary>Puts every file on the disk, and gives back the memory.</summary>
    internal void Finish()
    {
        Flush();
        gathered.Dispose();
        string[] files = [.. names];
        run.For(files.Length, file =>
        {
            using var stream = Open(files[file]);
            LateErrors.Sync(stream, Path.Combine(folder.Target, files[file]));
        });
    }

    /// <summary>Puts the folder in its target's place.</summary>
    public void Commit() => folder.Commit();

    /// <summary>Deletes the folder, unless it was committed.</summary>
    public void Dispose()
    {
        folder.Dispose();
        gathered.Dispose();
    }

    [GeneratedRegex(
        @"^(unbinned|unmatched|kept|filtered|(bin|component|query)_\d+)"
            + @"(\.sample-[\w.-]+)?(_R1|_R2|_single)?\.f[aq](\.gz)?$"
    )]
    private static partial Regex OwnName();

    private void Flush()
    {
        var files = gathered.Files;
        run.For(files.Length, file =>
        {
            using var stream = Open(files[file]);
            using (var gzip = isGzip ? new GZipStream(stream, CompressionLevel.Fastest, leaveOpen: true) : null)
            {
                gathered.WriteTo(gzip ?? (Stream)stream, files[file]);
            }

            LateErrors.CheckClose(stream, Path.Combine(folder.Target, files[file]));
        });
        names.UnionWith(files);
        gathered.Clear();
    }

    private FileStream Open(string name) => folder.Append(isGzip ? $"{name}.gz" : name);
}
