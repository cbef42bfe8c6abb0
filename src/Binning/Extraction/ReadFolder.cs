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
    private readonly Lock gate = new();
    private readonly GatheredText gathered = new();
    private readonly HashSet<string> names = [];
    private readonly string target;
    private readonly string staging;
    private readonly string replaced;
    private readonly bool isGzip;
    private RunContext run;
    private readonly FolderLock guard;
    private readonly CancellationTokenRegistration onCancel;

    /// <summary>Starts the folder, which may exist if it holds nothing but extracted reads.</summary>
    /// <exception cref="IOException">It holds something else, cannot be written, or is another run's.</exception>
    public ReadFolder(string path, bool isGzip = false, RunContext? run = null)
    {
        target = FilePaths.Resolve(path);
        this.isGzip = isGzip;
        this.run = run ??= new();
        if (
            File.Exists(target)
            || (
                Directory.Exists(target)
                && Directory
                    .EnumerateFileSystemEntries(target)
                    .Any(entry => !OwnName().IsMatch(Path.GetFileName(entry)))
            )
        )
        {
            throw new IOException(
                $"{path} holds something other than extracted reads, and would be replaced whole. "
                    + "Name a new folder with -o."
            );
        }

        var parent = Directory.CreateDirectory(Path.GetDirectoryName(target)!).FullName;
        var name = Path.GetFileName(target);
        guard = new FolderLock(parent, name, run.Cancellation);
        var partials = new PartialNames(target);
        staging = partials.Take();
        replaced = Path.Combine(parent, $".{name}.bwtbin-old.partial");
        RestoreReplaced();
        partials.RemoveAbandoned(run.Warnings);
        Directory.CreateDirectory(staging);
        onCancel = run.Cancellation.Register(Tidy);
    }

    /// <summary>The number of files written.</summary>
    public int Files => names.Count;

    /// <summary>Writes each read to the file of its label, in input order. Mates stay together. Call it once.</summary>
    /// <param name="index">The index of the reads.</param>
    /// <param name="labels">Their labels.</param>
    /// <param name="sources">What was indexed, for the qualities; or nothing, to write FASTA from the index.</param>
    /// <param name="asFasta">Whether to leave the qualities out.</param>
    /// <exception cref="InvalidInputException">The sources have changed since they were indexed.</exception>
    public void Extract(ReadIndex index, ReadLabels labels, IReadOnlyList<ReadSource> sources, bool asFasta = false)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(labels.Groups.Labels.Length, index.Summary.Reads);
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
            LateErrors.Sync(stream, Path.Combine(target, files[file]));
        });
    }

    /// <summary>Puts the folder in its target's place.</summary>
    public void Commit()
    {
        lock (gate)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            if (Directory.Exists(target))
            {
                Directory.Move(target, replaced);
            }

            Directory.Move(staging, target);
        }
    }

    /// <summary>Deletes the folder, unless it was committed.</summary>
    public void Dispose()
    {
        onCancel.Dispose();
        Tidy();
        guard.Dispose();
        gathered.Dispose();
    }

    [GeneratedRegex(@"^(unbinned|unmatched|kept|filtered|(bin|component|query)_\d+)(_R1|_R2|_single)?\.f[aq](\.gz)?$")]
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

            LateErrors.CheckClose(stream, Path.Combine(target, files[file]));
        });
        names.UnionWith(files);
        gathered.Clear();
    }

    private FileStream Open(string name)
    {
        lock (gate)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            return new FileStream(
                Path.Combine(staging, isGzip ? $"{name}.gz" : name),
                FileMode.Append,
                FileAccess.Write,
                FileShare.Delete,
                bufferSize: 0
            );
        }
    }

    /// <summary>
    /// If a run ended between its two renames, the earlier folder goes back.
    /// If after them, that folder has a successor.
    /// </summary>
    private void RestoreReplaced()
    {
        if (Directory.Exists(replaced) && Directory.Exists(target))
        {
            Directory.Delete(replaced, recursive: true);
        }
        else if (Directory.Exists(replaced))
        {
            Directory.Move(replaced, target);
        }
    }

    private void Tidy()
    {
        lock (gate)
        {
            RestoreReplaced();
            if (Directory.Exists(staging))
            {
                Directory.Delete(staging, recursive: true);
            }
        }
    }
}
